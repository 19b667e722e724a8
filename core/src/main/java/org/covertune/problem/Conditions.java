package org.covertune.problem;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Internal, may change in any release: for each variable, the choices under which it applies. They
 * are those of its own {@code when}, and those under which the variables named there apply.
 * Immutable.
 */
public final class Conditions {
  /** A {@code when} that cannot be followed. */
  public static final class Refusal extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** The index of the variable that has it. */
    public final int variable;

    private Refusal(int variable, String message) {
      super(message);
      this.variable = variable;
    }
  }

  private final List<Variable> variables;

  /** For each variable, the indices of the allowed choices of each that it depends on. */
  private final List<Map<Integer, BitSet>> needs;

  Conditions(List<Variable> variables) {
    this.variables = variables;
    Map<String, Integer> indices = new HashMap<>();
    variables.forEach(variable -> indices.put(variable.name(), indices.size()));
    List<Map<Integer, BitSet>> stated =
        IntStream.range(0, variables.size()).mapToObj(i -> stated(i, indices)).toList();
    needs = IntStream.range(0, variables.size()).mapToObj(i -> implied(i, stated)).toList();
  }

  boolean hold(int variable, double[] x) {
    for (Map.Entry<Integer, BitSet> need : needs.get(variable).entrySet()) {
      double choice = x[need.getKey()];
      if (!(choice >= 0 && need.getValue().get((int) choice))) {
        return false;
      }
    }
    return true;
  }

  /** The variables on whose choices this one depends. Each of them depends on fewer. */
  public Set<Integer> deciding(int variable) {
    return Collections.unmodifiableSet(needs.get(variable).keySet());
  }

  private Map<Integer, BitSet> stated(int variable, Map<String, Integer> indices) {
    Map<Integer, BitSet> stated = new TreeMap<>();
    variables
        .get(variable)
        .when()
        .forEach(
            (name, choices) -> {
              Integer other = indices.get(name);
              if (other == null || !variables.get(other).isCategorical()) {
                String fault = other == null ? "is no variable" : "has no choices";
                throw refusal(variable, "depends on '" + name + "', which " + fault + mend());
              }
              stated.put(other, allowed(variable, variables.get(other), choices));
            });
    return stated;
  }

  private String mend() {
    List<String> names =
        variables.stream().filter(Variable::isCategorical).map(Variable::name).toList();
    return names.isEmpty()
        ? "; 'when' needs a variable with 'choices', so give one"
        : "; name a variable that has choices: " + listed(names);
  }

  private BitSet allowed(int variable, Variable other, List<String> choices) {
    String mend = "; name some of its choices: " + listed(other.choices());
    if (choices.isEmpty()) {
      throw refusal(variable, "applies for no choice of '" + other.name() + "'" + mend);
    }
    BitSet allowed = new BitSet();
    for (String choice : choices) {
      if (!other.choices().contains(choice)) {
        throw refusal(
            variable,
            "applies when '%s' is '%s', which it never is%s".formatted(other.name(), choice, mend));
      }
      allowed.set(other.choices().indexOf(choice));
    }
    return allowed;
  }

  private Map<Integer, BitSet> implied(int variable, List<Map<Integer, BitSet>> stated) {
    Map<Integer, BitSet> implied = new TreeMap<>();
    Map<Integer, Integer> reachedFrom = new HashMap<>();
    Deque<Integer> open = new ArrayDeque<>(List.of(variable));
    while (!open.isEmpty()) {
      int from = open.remove();
      for (Map.Entry<Integer, BitSet> need : stated.get(from).entrySet()) {
        int other = need.getKey();
        if (other == variable) {
          throw cycle(variable, from, reachedFrom);
        } else if (reachedFrom.putIfAbsent(other, from) == null) {
          open.add(other);
        }
        implied
            .computeIfAbsent(other, key -> (BitSet) need.getValue().clone())
            .and(need.getValue());
      }
    }
    implied.forEach(
        (other, allowed) -> {
          if (allowed.isEmpty()) {
            throw refusal(
                variable,
                "never applies, as its conditions need different choices of '"
                    + variables.get(other).name()
                    + "'; loosen one of them");
          }
        });
    return implied;
  }

  private Refusal cycle(int variable, int last, Map<Integer, Integer> reachedFrom) {
    Deque<String> names = new ArrayDeque<>(List.of(variables.get(variable).name()));
    for (Integer i = last; i != null; i = reachedFrom.get(i)) {
      names.addFirst(variables.get(i).name());
    }
    return refusal(
        variable,
        "is in a cycle of conditions, " + String.join(" -> ", names) + "; remove one 'when'");
  }

  private static String listed(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(12, names.size())))
        + (names.size() > 12 ? ", ..." : "");
  }

  private Refusal refusal(int variable, String fault) {
    return new Refusal(variable, "variable '" + variables.get(variable).name() + "' " + fault);
  }
}

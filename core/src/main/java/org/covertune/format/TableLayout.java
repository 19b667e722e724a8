package org.covertune.format;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.covertune.format.syntax.Spelling;
import org.covertune.problem.Problem;

/**
 * The columns of a problem's table: trial, the variables, the functions (the objectives first),
 * each function's gradient, and failed. Their names are distinct whatever the problem's names are.
 */
final class TableLayout {
  static final int TRIAL = 0;
  static final int UNKNOWN = -1;

  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> exact = new HashMap<>(Map.of("failed", UNKNOWN));
  private final Map<String, Integer> folded = new HashMap<>();
  private final int variables;
  private final int functions;

  TableLayout(Problem problem) {
    variables = problem.dimension();
    functions = problem.objectiveCount() + problem.constraints().size();
    if (!problem.hasFront()) {
      exact.put("objective", UNKNOWN);
    }
    add("trial");
    problem.domain().variables().forEach(variable -> addUnique("variable ", variable.name()));
    if (!problem.hasFront()) {
      add("objective");
    }
    problem.objectives().forEach(objective -> addUnique("objective ", objective.name()));
    problem.constraints().forEach(constraint -> addUnique("constraint ", constraint.name()));
    for (int f = 0; f < functions; f++) {
      for (int i = 0; i < variables; i++) {
        addUnique("gradient ", "d(" + name(value(f)) + ")/d(" + name(variable(i)) + ")");
      }
    }
    add("failed");
  }

  List<String> names() {
    return names;
  }

  String name(int column) {
    return names.get(column);
  }

  int variables() {
    return variables;
  }

  int functions() {
    return functions;
  }

  int variable(int index) {
    return 1 + index;
  }

  int value(int function) {
    return 1 + variables + function;
  }

  int slope(int function, int variable) {
    return 1 + variables + functions + function * variables + variable;
  }

  int failed() {
    return names.size() - 1;
  }

  /** The column with this heading. Letter case counts only where it tells two columns apart. */
  int find(String heading) {
    Integer column = exact.getOrDefault(heading, exact.get(heading.strip()));
    return column != null ? column : folded.getOrDefault(Spelling.fold(heading), UNKNOWN);
  }

  private void addUnique(String prefix, String name) {
    String unique = name;
    while (exact.containsKey(unique)) {
      unique = prefix + unique;
    }
    add(unique);
  }

  private void add(String name) {
    exact.put(name, names.size());
    folded.merge(Spelling.fold(name), names.size(), (first, second) -> UNKNOWN);
    names.add(name);
  }
}

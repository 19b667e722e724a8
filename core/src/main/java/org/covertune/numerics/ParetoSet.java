package org.covertune.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The items so far that no other dominates, where lower values are better. Of equal ones it keeps
 * the first.
 */
public final class ParetoSet<T> {
  /** An item and its values. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  public record Member<T>(T item, double[] values) {}

  private final List<Member<T>> members = new ArrayList<>();

  public void add(T item, double[] values) {
    if (members.stream().noneMatch(member -> covers(member.values, values))) {
      members.removeIf(member -> covers(values, member.values));
      members.add(new Member<>(item, values));
    }
  }

  /** In the order in which they came: a live, read-only view. */
  public List<Member<T>> members() {
    return Collections.unmodifiableList(members);
  }

  /** From the lowest first value to the highest. */
  public List<T> sorted() {
    return members.stream()
        .sorted((a, b) -> Arrays.compare(a.values, b.values))
        .map(Member::item)
        .toList();
  }

  private static boolean covers(double[] a, double[] b) {
    for (int k = 0; k < a.length; k++) {
      if (a[k] > b[k]) {
        return false;
      }
    }
    return true;
  }
}

package org.covertune.python;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Makes an ask safe to repeat. Python numbers its asks, and repeats a number if Ctrl-C took the
 * answer from it. That work would otherwise stay pending, with nobody to do it.
 */
final class Handout<T> {
  private int serial = -1;
  private List<T> latest = List.of();

  List<T> ask(Request request, Predicate<T> isPending, Supplier<List<T>> fresh) {
    List<T> lost =
        request.integer("serial") == serial
            ? latest.stream().filter(isPending).toList()
            : List.of();
    latest = lost.isEmpty() ? fresh.get() : lost;
    serial = request.integer("serial");
    return latest;
  }
}

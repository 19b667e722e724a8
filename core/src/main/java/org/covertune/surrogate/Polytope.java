package org.covertune.surrogate;

import java.util.Arrays;

/**
 * A simple polytope held as its vertices and edges, which a half-space cuts in time proportional to
 * the part that it removes.
 *
 * <p>In {@code n} dimensions a vertex has {@code n} slots. Each holds a facet that the vertex lies
 * on, and the link to the neighbour reached by leaving that facet.
 *
 * <p>Ties need no perturbation. A vertex is removed only if it is outside by more than rounding, so
 * one on the plane is kept and gains coincident neighbours. New vertices are interpolated along
 * edges and joined by walking around two-dimensional faces. Neither step solves a linear system or
 * depends on the signs being consistent, and only points outside the half-space are ever lost.
 */
final class Polytope {
  /** A link is a vertex shifted by this many bits, plus that vertex's slot that leads back. */
  private static final int SLOT_BITS = 4;

  private static final int SLOT_MASK = (1 << SLOT_BITS) - 1;
  private static final int UNLINKED = -1;

  private final int dimension;

  /** For each vertex: its coordinates, then its excess over the latest plane that looked at it. */
  private double[] reals;

  private final int realStride;

  /** For each vertex: its links, then its facets. */
  private int[] slots;

  private final int slotStride;

  /** Equal to {@link #epoch} if the current cut keeps the vertex, one more if it removes it. */
  private int[] marks;

  private int epoch;
  private int facetCount;
  private int used;
  private final IntList vacant = new IntList();
  private final IntList removed = new IntList();
  private final IntList created = new IntList();

  /** For each created vertex, the removed end of its edge as a link. */
  private final IntList origins = new IntList();

  /** The box between two corners. */
  Polytope(double[] low, double[] high) {
    dimension = low.length;
    realStride = dimension + 1;
    slotStride = 2 * dimension;
    used = 1 << dimension;
    marks = new int[4 * used];
    reals = new double[marks.length * realStride];
    slots = new int[marks.length * slotStride];
    for (int vertex = 0; vertex < used; vertex++) {
      for (int i = 0; i < dimension; i++) {
        int side = (vertex >> i) & 1;
        reals[vertex * realStride + i] = side == 0 ? low[i] : high[i];
        slots[vertex * slotStride + i] = link(vertex ^ (1 << i), i);
        slots[vertex * slotStride + dimension + i] = 2 * i + side;
      }
      created.add(vertex);
    }
    facetCount = 2 * dimension;
  }

  int dimension() {
    return dimension;
  }

  int size() {
    return used - vacant.size();
  }

  /** Every vertex's number is below this. */
  int capacity() {
    return marks.length;
  }

  double coordinate(int vertex, int i) {
    return reals[vertex * realStride + i];
  }

  int neighbour(int vertex, int slot) {
    return slots[vertex * slotStride + slot] >>> SLOT_BITS;
  }

  /** The vertices that the last cut made, or all of them before the first. */
  IntList created() {
    return created;
  }

  /** The end that the last cut kept of the edge on which it made its {@code index}th vertex. */
  int keptEnd(int index) {
    return neighbour(created.get(index), origins.get(index) & SLOT_MASK);
  }

  /** The vertices that the last cut removed. Later cuts reuse their numbers. */
  IntList removed() {
    return removed;
  }

  /**
   * Removes the part where {@code normal . x + offset > 0}, searching from the ends of one edge.
   * Returns false, and changes nothing, if neither end is outside by more than the tolerance.
   */
  boolean cut(double[] normal, double offset, double tolerance, int oneEnd, int otherEnd) {
    epoch += 2;
    removed.clear();
    created.clear();
    origins.clear();
    classify(oneEnd, normal, offset, tolerance);
    if (otherEnd != oneEnd) {
      classify(otherEnd, normal, offset, tolerance);
    }
    for (int next = 0; next < removed.size(); next++) {
      int vertex = removed.get(next);
      for (int slot = 0; slot < dimension; slot++) {
        int neighbour = neighbour(vertex, slot);
        if (marks[neighbour] < epoch) {
          classify(neighbour, normal, offset, tolerance);
        }
        if (marks[neighbour] == epoch) {
          split(vertex, slot, neighbour);
        }
      }
    }
    for (int i = 0; i < created.size(); i++) {
      join(created.get(i), origins.get(i));
    }
    for (int i = 0; i < removed.size(); i++) {
      vacant.add(removed.get(i));
    }
    facetCount++;
    return removed.size() > 0;
  }

  private void classify(int vertex, double[] normal, double offset, double tolerance) {
    int at = vertex * realStride;
    double excess = offset;
    for (int i = 0; i < dimension; i++) {
      excess += normal[i] * reals[at + i];
    }
    reals[at + dimension] = excess;
    if (excess > tolerance) {
      marks[vertex] = epoch + 1;
      removed.add(vertex);
    } else {
      marks[vertex] = epoch;
    }
  }

  /** Puts a vertex where the plane crosses an edge, and links both ends to it. */
  private void split(int outside, int slot, int inside) {
    int vertex = allocate();
    int from = inside * realStride;
    int to = outside * realStride;
    double depth = Math.max(0, -reals[from + dimension]);
    double fraction = depth / (depth + reals[to + dimension]);
    for (int i = 0; i < dimension; i++) {
      reals[vertex * realStride + i] =
          reals[from + i] + fraction * (reals[to + i] - reals[from + i]);
    }
    int own = vertex * slotStride;
    int old = outside * slotStride;
    for (int i = 0; i < dimension; i++) {
      slots[own + i] = UNLINKED;
      slots[own + dimension + i] = slots[old + dimension + i];
    }
    int kept = slots[old + slot];
    slots[own + slot] = kept;
    slots[own + dimension + slot] = facetCount;
    slots[inside * slotStride + (kept & SLOT_MASK)] = link(vertex, slot);
    slots[old + slot] = link(vertex, slot);
    marks[vertex] = epoch;
    created.add(vertex);
    origins.add(link(outside, slot));
  }

  /** Links a new vertex to its neighbours in the new facet, one for each face around its edge. */
  private void join(int vertex, int origin) {
    int[] table = slots;
    for (int slot = 0; slot < dimension; slot++) {
      if (table[vertex * slotStride + slot] != UNLINKED) {
        continue;
      }
      // At each removed vertex the face is spanned by the slot we came by and the one we leave by.
      int at = (origin >>> SLOT_BITS) * slotStride;
      int cameBy = origin & SLOT_MASK;
      int step = table[at + slot];
      while (marks[step >>> SLOT_BITS] != epoch) {
        int facet = table[at + dimension + cameBy];
        at = (step >>> SLOT_BITS) * slotStride;
        cameBy = step & SLOT_MASK;
        int leaveBy = 0;
        for (int i = 1; i < dimension; i++) {
          leaveBy = table[at + dimension + i] == facet ? i : leaveBy;
        }
        step = table[at + leaveBy];
      }
      int partner = step >>> SLOT_BITS;
      table[vertex * slotStride + slot] = link(partner, cameBy);
      table[partner * slotStride + cameBy] = link(vertex, slot);
    }
  }

  private int allocate() {
    if (vacant.size() > 0) {
      return vacant.pop();
    }
    if (used == marks.length) {
      // While copying, both sizes are in memory, so large arrays grow by less.
      int capacity = used + Math.min(used, 1 << 18);
      marks = Arrays.copyOf(marks, capacity);
      reals = Arrays.copyOf(reals, capacity * realStride);
      slots = Arrays.copyOf(slots, capacity * slotStride);
    }
    return used++;
  }

  private static int link(int vertex, int slot) {
    return (vertex << SLOT_BITS) | slot;
  }
}

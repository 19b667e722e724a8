package org.covertune.surrogate;

import java.util.Arrays;

/**
 * A min-heap of vertices by level. Changing a vertex's level leaves a stale entry to be skipped.
 */
final class VertexHeap {
  /** The level of each vertex in the heap, and NaN for the others. */
  private double[] levels = new double[0];

  private double[] keys = new double[64];
  private int[] vertices = new int[64];
  private int size;

  void ensureCapacity(int vertexCount) {
    int old = levels.length;
    if (vertexCount > old) {
      levels = Arrays.copyOf(levels, vertexCount);
      Arrays.fill(levels, old, vertexCount, Double.NaN);
    }
  }

  double level(int vertex) {
    return levels[vertex];
  }

  void put(int vertex, double level) {
    if (size == keys.length) {
      dropStaleEntries();
    }
    levels[vertex] = level;
    append(vertex, level);
  }

  void remove(int vertex) {
    levels[vertex] = Double.NaN;
  }

  /** The vertex of the least level, or -1 if there is none. */
  int lowest() {
    while (size > 0 && isStale(0)) {
      size--;
      sink(vertices[size], keys[size]);
    }
    return size == 0 ? -1 : vertices[0];
  }

  /** Up to {@code count} vertices from the heap's top rows, which are among the lowest. */
  IntList nearTop(int count) {
    IntList top = new IntList();
    for (int i = 0; i < size && top.size() < count; i++) {
      if (!isStale(i)) {
        top.add(vertices[i]);
      }
    }
    return top;
  }

  private boolean isStale(int entry) {
    return levels[vertices[entry]] != keys[entry];
  }

  private void dropStaleEntries() {
    int entries = size;
    size = 0;
    for (int i = 0; i < entries; i++) {
      if (!isStale(i)) {
        append(vertices[i], keys[i]);
      }
    }
    if (2 * size > keys.length) {
      keys = Arrays.copyOf(keys, 3 * size);
      vertices = Arrays.copyOf(vertices, 3 * size);
    }
  }

  private void append(int vertex, double key) {
    int at = size++;
    while (at > 0 && keys[(at - 1) / 2] > key) {
      move((at - 1) / 2, at);
      at = (at - 1) / 2;
    }
    keys[at] = key;
    vertices[at] = vertex;
  }

  private void sink(int vertex, double key) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) {
        child++;
      }
      if (keys[child] >= key) {
        break;
      }
      move(child, at);
      at = child;
    }
    keys[at] = key;
    vertices[at] = vertex;
  }

  private void move(int from, int to) {
    keys[to] = keys[from];
    vertices[to] = vertices[from];
  }
}

package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.numerics.Quadratic;
import org.jspecify.annotations.Nullable;

/** One function's readings that have no gradient. They give no cut, but they can contradict one. */
final class BareValues {
  private static final class Entry {
    final Reading reading;

    /** A gradient with which the value fits every reading so far, if one has been sought. */
    double @Nullable [] witness;

    Entry(Reading reading) {
      this.reading = reading;
    }
  }

  private final CurvatureWatch watch;
  private final Map<Integer, Entry> byTrial = new LinkedHashMap<>();

  BareValues(CurvatureWatch watch) {
    this.watch = watch;
  }

  /**
   * Adds a value that has been checked against each single cut.
   *
   * @param tight the minorant, if it rests on a curvature that holds everywhere
   */
  void add(Reading bare, @Nullable BlendedMinorant tight) {
    Entry entry = new Entry(bare);
    byTrial.put(bare.source.trial, entry);
    if (tight != null) {
      checkBlend(entry, tight);
    }
  }

  /** Checks every value against a new reading, which the tight minorant has already. */
  void check(Reading full, @Nullable BlendedMinorant tight) {
    for (Entry entry : byTrial.values()) {
      Reading bare = entry.reading;
      watch.checkValue(full, bare);
      double[] witness = entry.witness;
      if (tight != null && (witness == null || tight.bound(full, bare.x, witness) > bare.value)) {
        checkBlend(entry, tight);
      }
    }
  }

  void forget(int trial) {
    byTrial.remove(trial);
  }

  /** Removes and returns all but the latest few. */
  List<Reading> retire(int kept) {
    List<Reading> retired = new ArrayList<>();
    for (Iterator<Entry> oldest = byTrial.values().iterator(); byTrial.size() > kept; ) {
      retired.add(oldest.next().reading);
      oldest.remove();
    }
    return retired;
  }

  /** A value can be above each cut and still below their blend. */
  private void checkBlend(Entry entry, BlendedMinorant tight) {
    Reading bare = entry.reading;
    Blend blend = tight.near(bare.x);
    if (blend != null) {
      Quadratic cut = tight.complete(blend, bare.x);
      entry.witness = cut.gradient;
      watch.checkBlend(blend.heaviest(), bare, cut.value);
    }
  }
}

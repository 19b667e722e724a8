package org.covertune.env.classic;

/**
 * The numbers of {@code numpy.random.default_rng(seed)}: a PCG64 generator whose state comes from
 * NumPy's {@code SeedSequence}. A seed is read as unsigned.
 */
final class NumpyRandom {
  private static final long MULTIPLIER_HIGH = 0x2360ED051FC65DA4L;
  private static final long MULTIPLIER_LOW = 0x4385DF649FCCF645L;

  private final long incrementHigh;
  private final long incrementLow;
  private long high;
  private long low;

  NumpyRandom(long seed) {
    long[] words = seedWords(seed);
    incrementHigh = (words[2] << 1) | (words[3] >>> 63);
    incrementLow = (words[3] << 1) | 1;
    advance();
    add(words[0], words[1]);
    advance();
  }

  double uniform(double from, double to) {
    advance();
    long bits = Long.rotateRight(high ^ low, (int) (high >>> 58));
    return from + (to - from) * ((double) (bits >>> 11) * 0x1p-53);
  }

  private void advance() {
    // Math.multiplyHigh is signed. The multiplier's low half is positive, so one term corrects it.
    long carry = Math.multiplyHigh(low, MULTIPLIER_LOW) + (low < 0 ? MULTIPLIER_LOW : 0);
    high = high * MULTIPLIER_LOW + low * MULTIPLIER_HIGH + carry;
    low *= MULTIPLIER_LOW;
    add(incrementHigh, incrementLow);
  }

  private void add(long addedHigh, long addedLow) {
    low += addedLow;
    high += addedHigh + (Long.compareUnsigned(low, addedLow) < 0 ? 1 : 0);
  }

  private static long[] seedWords(long seed) {
    int[] pool = {(int) seed, (int) (seed >>> 32), 0, 0};
    Hash in = new Hash(0x43b0d7e5, 0x931e8875);
    for (int i = 0; i < pool.length; i++) {
      pool[i] = in.next(pool[i]);
    }
    for (int from = 0; from < pool.length; from++) {
      for (int to = 0; to < pool.length; to++) {
        if (from != to) {
          int mixed = 0xca01f9dd * pool[to] - 0x4973f715 * in.next(pool[from]);
          pool[to] = mixed ^ (mixed >>> 16);
        }
      }
    }
    Hash out = new Hash(0x8b51f9dd, 0x58f38ded);
    long[] words = new long[4];
    for (int half = 0; half < 2 * words.length; half++) {
      words[half / 2] |=
          Integer.toUnsignedLong(out.next(pool[half % pool.length])) << (32 * (half % 2));
    }
    return words;
  }

  /** A multiplicative hash whose key changes with each use. */
  private static final class Hash {
    private final int multiplier;
    private int key;

    Hash(int key, int multiplier) {
      this.key = key;
      this.multiplier = multiplier;
    }

    int next(int value) {
      int keyed = value ^ key;
      key *= multiplier;
      keyed *= key;
      return keyed ^ (keyed >>> 16);
    }
  }
}

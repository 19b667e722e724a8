package org.covertune.train.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** NumPy's {@code .npy} format, version 1.0. */
final class Npy {
  private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0};

  /** The data start at a multiple of 64 bytes, and a vector's header always fits in these. */
  private static final int DATA_OFFSET = 128;

  private Npy() {}

  /** Returns the file of a vector of doubles. */
  static byte[] of(double[] vector) {
    String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + vector.length + ",), }";
    int headerLength = DATA_OFFSET - MAGIC.length - Short.BYTES;
    ByteBuffer file =
        ByteBuffer.allocate(DATA_OFFSET + Double.BYTES * vector.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    file.put(MAGIC).putShort((short) headerLength);
    file.put((header + " ".repeat(headerLength - header.length() - 1) + "\n").getBytes(US_ASCII));
    file.asDoubleBuffer().put(vector);
    return file.array();
  }
}

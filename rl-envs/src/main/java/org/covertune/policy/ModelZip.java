package org.covertune.policy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * The entries of a DL4J model zip that a policy needs. DL4J's own reader is not used, because it
 * hands {@code preprocessor.bin} to Java deserialization.
 */
final class ModelZip {
  static final String CONFIGURATION = "configuration.json";
  static final String COEFFICIENTS = "coefficients.bin";
  static final String NORMALIZER = "normalizer.bin";

  private static final String PREPROCESSOR = "preprocessor.bin";
  private static final int MAX_ENTRY_MEBIBYTES = 256;

  private final Path file;
  private final Map<String, byte[]> entries = new HashMap<>();

  private ModelZip(Path file) {
    this.file = file;
  }

  static ModelZip read(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException("There is no policy file " + file);
    }
    ModelZip model = new ModelZip(file);
    try (ZipFile zip = new ZipFile(file.toFile())) {
      if (zip.getEntry(PREPROCESSOR) != null) {
        throw new IllegalArgumentException(
            file
                + " holds "
                + PREPROCESSOR
                + ", a serialized Java object, which is never loaded. Save the model without it, or with a normalizer in its place.");
      }
      for (String name : List.of(CONFIGURATION, COEFFICIENTS, NORMALIZER, PolicyFile.MANIFEST)) {
        ZipEntry entry = zip.getEntry(name);
        if (entry != null) {
          model.entries.put(name, content(zip, entry));
        }
      }
    } catch (IOException e) {
      throw model.unreadable(e);
    }
    return model;
  }

  private static byte[] content(ZipFile zip, ZipEntry entry) throws IOException {
    if (entry.getSize() > MAX_ENTRY_MEBIBYTES << 20) {
      throw new IOException(entry.getName() + " is larger than " + MAX_ENTRY_MEBIBYTES + " MiB");
    }
    try (InputStream in = zip.getInputStream(entry)) {
      byte[] bytes = in.readNBytes((int) Math.max(0, entry.getSize()));
      CRC32 checksum = new CRC32();
      checksum.update(bytes);
      if (checksum.getValue() != entry.getCrc()) {
        throw new IOException(entry.getName() + " is damaged");
      }
      return bytes;
    }
  }

  /** Packs the entries with a fixed date, so that equal policies give equal files. */
  static byte[] pack(Map<String, byte[]> entries) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> content : entries.entrySet()) {
        ZipEntry entry = new ZipEntry(content.getKey());
        entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
        zip.putNextEntry(entry);
        zip.write(content.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  Path file() {
    return file;
  }

  boolean has(String name) {
    return entries.containsKey(name);
  }

  byte[] get(String name) {
    byte[] bytes = entries.get(name);
    if (bytes == null) {
      throw unreadable(new IOException("it has no " + name));
    }
    return bytes;
  }

  IllegalArgumentException unreadable(Exception cause) {
    String reason = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    return new IllegalArgumentException(
        "Cannot read " + file + " as a model zip: " + reason.lines().findFirst().orElse(""), cause);
  }
}

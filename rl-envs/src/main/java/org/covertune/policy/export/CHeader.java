package org.covertune.policy.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The header beside an exported C file, for callers in C and C++. */
public final class CHeader {
  /** Tells a header that an export may replace from someone's own. */
  private static final String FIRST_LINE =
      "/* Written by Covertune. The next export replaces this file. */";

  private CHeader() {}

  /** Where a source's header goes. A source that is named as a header needs no other. */
  public static Optional<Path> beside(Path source) {
    String name = source.getFileName().toString();
    return name.toLowerCase(Locale.ROOT).endsWith(".h")
        ? Optional.empty()
        : Optional.of(source.resolveSibling(stem(source) + ".h"));
  }

  /** Throws if something is there that no export wrote. */
  public static void requireReplaceable(Path header) {
    if (Files.exists(header) && !(Files.isRegularFile(header) && isOurs(header))) {
      throw new IllegalArgumentException(
          "The header would replace %s, which Covertune did not write. Nothing was written. Move that away, or give the C file another name"
              .formatted(header));
    }
  }

  private static boolean isOurs(Path header) {
    byte[] mark = FIRST_LINE.getBytes(UTF_8);
    try (InputStream in = Files.newInputStream(header)) {
      return Arrays.equals(in.readNBytes(mark.length), mark);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + header + ": " + e.getMessage(), e);
    }
  }

  /** Its macros take their names from the file, so that a program can include several. */
  public static byte[] write(Blueprint policy, Path header) {
    String name = stem(header).toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
    return """
        %1$s
        %2$s
        #ifndef COVERTUNE_%3$s_H
        #define COVERTUNE_%3$s_H

        #define %3$s_INPUTS %4$s
        #define %3$s_OUTPUTS %5$s

        %6$s

        #endif
        """
        .formatted(
            FIRST_LINE,
            CWriter.comment(policy),
            name.matches("[A-Z].*") ? name : "POLICY_" + name,
            policy.centers.length,
            policy.slots.size(),
            CWriter.declaration(policy))
        .getBytes(UTF_8);
  }

  private static String stem(Path file) {
    return file.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", "");
  }
}

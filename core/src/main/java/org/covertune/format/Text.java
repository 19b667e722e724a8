package org.covertune.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.covertune.format.syntax.Quoting;
import org.covertune.format.syntax.Syntax;
import org.jspecify.annotations.Nullable;

/**
 * The content of an input, and the name that errors give it. This is the one place that turns bytes
 * into text: they are UTF-8, unless a byte-order mark or the caller names another encoding.
 *
 * @param name a file's name, or words such as "standard input"
 * @param content the decoded text, without a byte-order mark
 */
public record Text(String name, String content) {
  /** The most bytes that one input may have. */
  public static final int MAX_BYTES = 256 << 20;

  /** The most characters that one line of evaluations may have. */
  public static final int MAX_LINE = Syntax.MAX_LINE;

  /** Binary formats have a zero byte this near their start. */
  private static final int SIGNATURE_LENGTH = 32;

  /**
   * Reads a file.
   *
   * @param encoding for a file without a byte-order mark that is not UTF-8, such as windows-1252;
   *     otherwise null
   * @throws IllegalArgumentException if the file is missing, too large or not text
   */
  public static Text read(Path file, @Nullable Charset encoding) {
    try (InputStream in = Files.newInputStream(file)) {
      if (Files.size(file) > MAX_BYTES) {
        throw tooLarge(file.toString());
      }
      return read(file.toString(), in, encoding);
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException(file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new IllegalArgumentException(file + ": no permission to read it", e);
    } catch (IOException e) {
      throw unreadable(file.toString(), e);
    }
  }

  /** Reads a stream to its end, as {@link #read(Path, Charset)} reads a file. */
  public static Text read(String name, InputStream in, @Nullable Charset encoding) {
    try {
      BOMInputStream unmarked =
          BOMInputStream.builder()
              .setInputStream(in)
              .setByteOrderMarks(
                  ByteOrderMark.UTF_8,
                  ByteOrderMark.UTF_16LE,
                  ByteOrderMark.UTF_16BE,
                  ByteOrderMark.UTF_32LE,
                  ByteOrderMark.UTF_32BE)
              .get();
      byte[] bytes = unmarked.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw tooLarge(name);
      }
      Charset charset =
          unmarked.hasBOM() ? Charset.forName(unmarked.getBOMCharsetName()) : encoding;
      return new Text(name, decode(name, bytes, charset == null ? UTF_8 : charset));
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  /** Makes a user's text fit a message: of bounded length, and without control characters. */
  public static String shorten(String text) {
    return Quoting.shorten(text);
  }

  /** Shortens a user's text and puts it in quotes. */
  public static String quote(String text) {
    return Quoting.quote(text);
  }

  /** The name of a line, counted from 1, for the start of a message. */
  String place(long line) {
    return name + ", line " + line;
  }

  private static String decode(String name, byte[] bytes, Charset charset) {
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer chars = CharBuffer.allocate((int) (bytes.length * decoder.maxCharsPerByte()) + 1);
    boolean failed = decoder.decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String decoded = chars.flip().toString();
    if (decoded.lastIndexOf('\0', SIGNATURE_LENGTH) >= 0 || decoded.startsWith("PK\3\4")) {
      throw new IllegalArgumentException(
          name
              + " is not a text file, or is UTF-16 or UTF-32 without a byte-order mark. Save it as UTF-8, and a workbook as CSV");
    } else if (failed) {
      throw new IllegalArgumentException(
          new Text(name, decoded).place((decoded + "?").lines().count())
              + ": not valid "
              + charset.name()
              + " text. Save the file as UTF-8; 'import' also takes --encoding windows-1252");
    }
    return decoded;
  }

  private static IllegalArgumentException tooLarge(String name) {
    return new IllegalArgumentException(
        name + " is larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
  }

  private static IllegalArgumentException unreadable(String name, IOException cause) {
    return new IllegalArgumentException(name + " cannot be read: " + cause.getMessage(), cause);
  }
}

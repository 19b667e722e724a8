package org.covertune.cli;

import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an option such as {@code --timeout 2.5}. */
final class Seconds implements ITypeConverter<Duration> {
  private static final double MOST = 1e9;

  @Override
  public Duration convert(String text) {
    if (!text.matches("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")) {
      throw new TypeConversionException("'" + text + "' is not a number of seconds, such as 2.5");
    }
    return Duration.ofMillis((long) Math.ceil(1000 * Math.min(Double.parseDouble(text), MOST)));
  }
}

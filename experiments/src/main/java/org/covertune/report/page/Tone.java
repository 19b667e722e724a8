package org.covertune.report.page;

import java.util.Locale;

/** A colour of the style sheet, which has a light and a dark value for each. */
public enum Tone {
  INK,
  MUTED,
  BLUE,
  GREEN,
  AMBER,
  RED,
  VIOLET;

  String css() {
    return name().toLowerCase(Locale.ROOT);
  }
}

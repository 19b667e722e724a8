package org.covertune.report.page;

/** A piece of markup. Outside this package it can only be made from text, which is escaped. */
public final class Html {
  final String markup;

  private Html(String markup) {
    this.markup = markup;
  }

  /** Plain text. */
  public static Html text(String text) {
    return new Html(escape(text));
  }

  /** A word or two on a coloured label. */
  public static Html badge(Tone tone, String text) {
    return new Html("<span class=\"badge " + tone.css() + "\">" + escape(text) + "</span>");
  }

  /** A marker on a track, from 0 at its left end to 1 at its right. */
  public static Html gauge(double fraction) {
    long percent = Math.round(100 * Math.max(0, Math.min(1, fraction)));
    return new Html("<span class=\"gauge\"><i style=\"left:" + percent + "%\"></i></span>");
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}

package org.covertune.report.page;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Properties;

/** The style and the script that every page embeds: uPlot's from its webjar, then ours. */
final class Assets {
  private Assets() {}

  static String style() throws IOException {
    return read(uplot() + "dist/uPlot.min.css") + "\n" + read("page.css");
  }

  static String script() throws IOException {
    StringBuilder script = new StringBuilder("/*! uPlot\n");
    script.append(read(uplot() + "LICENSE")).append("*/\n");
    script.append(read(uplot() + "dist/uPlot.iife.min.js"));
    for (String name : new String[] {"axis", "marks", "contours", "chart", "replay", "page"}) {
      script.append('\n').append(read(name + ".js"));
    }
    // Browsers hash a script after they have normalized its line ends.
    return script.toString().replace("\r\n", "\n");
  }

  private static String uplot() throws IOException {
    Properties webjar = new Properties();
    webjar.load(new StringReader(read("/META-INF/maven/org.webjars.npm/uplot/pom.properties")));
    return "/META-INF/resources/webjars/uplot/" + webjar.getProperty("version") + "/";
  }

  private static String read(String name) throws IOException {
    try (InputStream in = Assets.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException("The class path lacks " + name + "; reinstall Covertune.");
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}

package org.covertune.report.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.report.Browser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.WebElement;

class PageTest {
  private static final double[] X = {1, 2, 3};

  @TempDir Path directory;

  private Path write(String name, List<Chart> charts) {
    Path file = directory.resolve(name);
    new Page(name, "").charts(charts).write(file);
    return file;
  }

  private static Chart chart(String title, double... y) {
    return new Chart(title, "x", "y").add("y", Mark.DOTS, Tone.BLUE, X, y);
  }

  @Test
  void carriesTheLicenceOfItsChartLibrary() throws IOException {
    assertThat(Files.readString(write("licence.html", List.of())))
        .contains("Leon Sorokin", "Permission is hereby granted");
  }

  @Test
  void everyScaleOfNumberGetsDistinctTicks() {
    List<Chart> charts =
        List.of(
            chart("huge", 1e200, 2e200, -3e200),
            chart("tiny", 1e-30, 2e-30, 3e-30),
            chart("far", 1e9 + 0.01, 1e9 + 0.02, 1e9 + 0.03),
            chart("flat", 7, 7, 7),
            chart("zero", 0, 0, Double.NaN),
            chart("log", 1e-300, 0, 1e30).logY());
    Browser browser = Browser.open(write("scales.html", charts), 1200);
    for (Chart chart : charts) {
      assertThat((List<?>) browser.plot(chart.title, "plot.axes[1]._values", ""))
          .as(chart.title)
          .hasSizeGreaterThan(1)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void showsAPointUnderTheMouseZoomsAndRevealsOutliers() {
    Browser browser =
        Browser.open(write("mouse.html", List.of(chart("c", 0, 5, 1000).focusY(0, 10))), 800);
    WebElement area = browser.element(".u-over");
    browser.mouse().moveToElement(area).perform();
    assertThat(browser.element(".tip").getText()).isEqualTo("y: 2, 5");

    browser.mouse().clickAndHold().moveByOffset(100, -40).release().perform();
    assertThat(browser.plot("c", "plot.scales.x.min > 1.9", "")).isEqualTo(true);
    browser.mouse().pause(100).doubleClick(area).perform();
    assertThat(browser.plot("c", "plot.scales.x.min < 1 && plot.scales.y.max < 11", ""))
        .isEqualTo(true);

    browser.element("label input").click();
    browser.assertClean();
    assertThat(browser.plot("c", "plot.scales.y.max > 1000", "")).isEqualTo(true);
  }

  @Test
  void drawsFoldedChartsWhenTheyAreOpened() {
    List<Chart> charts = IntStream.range(0, 18).mapToObj(i -> chart("c" + i, i, 0, 1)).toList();
    Browser browser = Browser.open(write("folded.html", charts), 1200);
    assertThat(browser.charts()).hasSize(16);
    browser.element("summary").click();
    browser.assertClean();
    assertThat(browser.y("c17", "y")).containsExactly(17, 0, 1);
  }

  @Test
  void theBrowserChecksCanFail() throws IOException {
    Path file = directory.resolve("faulty.html");
    // Outside an assertion, so that a missing browser skips the test.
    Browser.open(Files.writeString(file, "<p>sound</p>"), 400);
    Files.writeString(file, "<script>console.error('oops')</script>");
    assertThatThrownBy(() -> Browser.open(file, 400)).hasMessageContaining("oops");
    Files.writeString(directory.resolve("other.js"), "");
    Files.writeString(file, "<script src='other.js'></script>");
    assertThatThrownBy(() -> Browser.open(file, 400)).hasMessageContaining("other.js");
  }
}

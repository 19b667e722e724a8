package org.covertune.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** One headless Chromium for all tests. It saves a picture of each page in target/screenshots. */
public final class Browser {
  /** Held so that its level lasts; Selenium warns of DevTools bindings that are not used here. */
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  private static Browser shared;

  private final ChromeDriver driver;
  private String address;

  private Browser() {
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(find("COVERTUNE_CHROMIUM", "chromium"))
            .addArguments(
                "--headless",
                "--hide-scrollbars",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox"); // Chromium does not start as root without it.
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL", "performance", "ALL"));
    File executable = find("COVERTUNE_CHROMEDRIVER", "chromedriver");
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(executable).build(), options);
    Runtime.getRuntime().addShutdownHook(new Thread(driver::quit));
  }

  /** Opens the page in a window of the given width and checks it with {@link #assertClean}. */
  public static Browser open(Path page, int width) {
    if (shared == null) {
      shared = new Browser();
    }
    shared.driver.get("about:blank");
    shared.log("performance");
    shared.log("browser");
    shared.resize(width, 900);
    shared.address = page.toUri().toString();
    shared.driver.get(shared.address);
    shared.assertClean();
    shared.screenshot(page.getFileName() + "-" + width + ".png", width);
    return shared;
  }

  /** No console message, no request but for the page itself, and no sideways scrolling. */
  public void assertClean() {
    settle();
    assertThat(log("browser")).as("console").isEmpty();
    assertThat(
            log("performance").stream()
                .map(Browser::parse)
                .filter(it -> it.at("/message/method").asText().equals("Network.requestWillBeSent"))
                .map(it -> it.at("/message/params/request/url").asText())
                .filter(url -> !url.equals(address) && !url.startsWith("data:")))
        .as("requests")
        .isEmpty();
    assertThat(run("const e = document.documentElement; return e.scrollWidth - e.clientWidth"))
        .as("pixels wider than the window")
        .isEqualTo(0L);
  }

  public Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  public WebElement element(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  public Actions mouse() {
    return new Actions(driver);
  }

  /** The text that a reader sees. */
  public String text() {
    return (String) run("return document.body.innerText");
  }

  /** The titles of the charts that have been drawn. */
  public List<String> charts() {
    String script =
        "return figures.filter(f => f.plot).map(f => f.querySelector('h3').textContent)";
    return ((List<?>) run(script)).stream().map(String.class::cast).toList();
  }

  /** Evaluates an expression of {@code plot}, the uPlot of the chart with this title. */
  public Object plot(String title, String expression, Object argument) {
    assertThat(charts()).contains(title);
    return run(
        "const {plot} = figures.find(f => f.querySelector('h3').textContent === arguments[0]);"
            + "const argument = arguments[1]; return "
            + expression,
        title,
        argument);
  }

  /** The x values that uPlot holds for a series. */
  public double[] x(String title, String series) {
    return values(title, series, 0);
  }

  /** The y values that uPlot holds for a series. */
  public double[] y(String title, String series) {
    return values(title, series, 1);
  }

  /** Waits until what has been asked for is drawn. */
  public void settle() {
    driver.executeAsyncScript(
        "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0]()))");
  }

  private double[] values(String title, String series, int axis) {
    String data = "plot.data[plot.series.findIndex(s => s?.label === argument)]";
    String values = (String) plot(title, data + "[" + axis + "].join(' ')", series);
    return Stream.of(values.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private List<String> log(String type) {
    return driver.manage().logs().get(type).getAll().stream().map(it -> it.getMessage()).toList();
  }

  private void resize(int width, long height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  private void screenshot(String name, int width) {
    resize(width, Math.min(6000, (Long) run("return document.documentElement.scrollHeight")));
    try {
      Path directory = Files.createDirectories(Path.of("target", "screenshots"));
      Files.write(directory.resolve(name), driver.getScreenshotAs(OutputType.BYTES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static File find(String variable, String program) {
    String chosen = System.getenv(variable);
    if (chosen != null) {
      return new File(chosen);
    }
    return Stream.of(Objects.toString(System.getenv("PATH"), "").split(File.pathSeparator))
        .map(directory -> new File(directory, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseGet(
            () -> {
              String reason = program + " is not on the PATH, and " + variable + " is not set";
              assertThat(System.getenv("COVERTUNE_REQUIRE_TOOLS")).as(reason).isNull();
              System.err.println("SKIPPED: " + reason);
              return abort(reason);
            });
  }
}

package org.covertune.cli;
import java.util.List;
import java.util.regex.Matcher;
import static java.nio.charset.StandardCharsets.UTF_8;
import org.junit.jupiter.api.Test;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.io.IOException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.OutputStream;
import static org.assertj.core.api.Assertions.assertThat;

/** Runs the commands of docs/retuning.md as they stand there. */
class RetuningGuideTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @TempDir private Path folder;

  /** Runs the guide's one command that holds this text, with its runs in the test's folder. */
  private String covertune(String text, String... more) throws IOException {
    List<String> lines = Files.readString(Path.of("../docs/retuning.md")).replaceAll("\\\\\n", "").lines()
        .filter(line -> line.startsWith("    ./covertune ") && line.contains(text)).toList();
    assertThat(lines).hasSize(1);
    Stream<String> words = WORD.matcher(lines.get(0).replaceFirst(" #.*", "")).results().skip(1)
        .map(word -> word.group(1) != null ? word.group(1) : word.group(2))
        .map(word -> word.replace("examples/", "../examples/").replaceFirst("^(runs/|servo-log)", Matcher.quoteReplacement(folder + "/") + "$1"));
    Shell.Printed printed = Shell.run("", Stream.concat(words, Stream.of(more)).toArray(String[]::new));
    assertThat(printed.status()).as(printed.err()).isZero();
    return printed.out() + (more.length == 0 ? printed.err() : "");
  }

  private static String rig(String input, String... args) throws IOException, InterruptedException {
    List<String> words = Stream.concat(Stream.of(Shell.PYTHON, "-B", "../examples/pid/rig.py"), Stream.of(args)).toList();
    Process rig = new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    try (OutputStream in = rig.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String out = new String(rig.getInputStream().readAllBytes(), UTF_8);
    assertThat(rig.waitFor()).isZero();
    return out;
  }

  @Test
  void aLogAndAPidLeadToBetterGainsWithinTheLimit() throws Exception {
    Shell.requirePython();
    Files.writeString(folder.resolve("servo-log.csv"), rig("", "log"));
    covertune("create runs/pid");
    assertThat(covertune("import runs/pid")).contains("Stored 20 new episodes");
    String run = folder.resolve("runs/pid").toString();
    for (String asked; !(asked = Shell.succeed("", "ask", run, "--count", "100")).isEmpty(); ) {
      Shell.succeed(rig(asked), "tell", run);
    }
    JsonNode status = new ObjectMapper().readTree(covertune("status runs/pid", "--json"));
    assertThat(status.at("/validation/meanReturn").asDouble()).as("today's gains give -20.8").isGreaterThan(-15);
    assertThat(status.at("/validation/constraints/0/verdict").asText()).isEqualTo("met");
    assertThat(status.at("/constraints/0/training/worst").asDouble()).isLessThan(3.6);
    assertThat(covertune("status runs/pid")).contains("kp = ", "replaces no interlock", "The worst gave");
    assertThat(Path.of(Shell.succeed("", "report", run).strip())).content().contains("Parameters of the controller");
  }

  @Test
  void aLogAloneGivesAFormulaByName() throws Exception {
    Shell.requirePython();
    Files.writeString(folder.resolve("servo-log.csv"), rig("", "log"));
    covertune("create runs/linear");
    assertThat(covertune("import runs/linear")).contains("The start imitates the log, and explains 9");
    String run = folder.resolve("runs/linear").toString();
    Shell.succeed("", "ask", run);
    assertThat(Shell.succeed("", "status", run)).containsPattern("volts = 12 \\* tanh\\(0\\.2\\d+ \\* error \\+ 0\\.0\\d+ \\* rate");
  }

  @Test
  void aClassIsTunedInASimulatorAdaptedAndCompared() throws Exception {
    Shell.requirePython("gymnasium");
    assertThat(covertune("--out runs/sim")).contains("met, mean", "Explored", "kp = ");
    assertThat(covertune("--out runs/heavy")).contains("met, mean", "Start");
    assertThat(covertune("compare runs/sim")).contains("A is", "B is", "VIOLATED", "met, mean", "B's return less A's is");
  }
}

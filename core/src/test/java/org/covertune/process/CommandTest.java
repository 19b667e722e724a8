package org.covertune.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.covertune.Result;
import org.covertune.study.Study;
import org.covertune.study.Waves;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
@EnabledOnOs(OS.LINUX)
class CommandTest {
  /** Starts an orphan that keeps the pipes open, and writes down both process ids. */
  private static final String PREAMBLE = "(sleep 300 & echo $! >> \"$0\"); echo $$ >> \"$0\"; ";

  @TempDir private Path folder;

  private final Study study = Study.resume(null, Waves.budget(6).batchSize(2).settings());
  private final List<String> log = new CopyOnWriteArrayList<>();
  private final Runner runner = Runner.on(study).log(log::add);

  @AfterEach
  void close() {
    study.close();
  }

  @Test
  void startsOneCopyAWorkerAndPassesArgumentsAsTheyAre() throws Exception {
    String script =
        """
        echo "$1" >&2
        flat='{"value": -1, "gradient": [0, 0]}'
        while read -r line; do
          printf '\\n%s, "objective": %s, "constraints": [%s]}\\r\\n' "${line%%,*}" "$flat" "$flat"
        done
        echo finished >&2
        """;
    Result result = runner.workers(2).run(shell(script, "$(two words); *"));
    assertThat(result.evaluations()).isEqualTo(6);
    assertThat(log).filteredOn("$(two words); *"::equals).hasSize(2);
    assertThat(log).filteredOn("finished"::equals).hasSize(2);
    assertNoProcessLeft(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          echo out of $((6 * 7)) licences >&2; exit 3           | exited with status 3 before it answered trial 0 | out of 42 licences
          echo Step $((6 * 7)); sleep 300                       | printed 'Step 42'                | standard error
          echo '{"trial": 5, "failed": "no"}'; sleep 300        | in place of the evaluation of trial 0 | answers another trial
          echo '{"trial": 0, "objective": 1}'; sleep 300        | printed                          | 'constraints' has 0 entries
          tr '\\0' x < /dev/zero                                | printed 'xxx                     | longer than the limit
          """)
  void quotesACommandThatMisbehaves(String script, String what, String detail) throws IOException {
    assertThatIllegalStateException()
        .isThrownBy(() -> runner.run(shell(script, "")))
        .withMessageContainingAll("the command 'sh -c", what, detail);
    assertNoProcessLeft(2);
    assertThat(study.history()).isEmpty();
    assertThat(study.ask(1).get(0).id()).isZero();
  }

  @Test
  void killsACommandThatHangsAndIgnoresSignals() throws IOException {
    assertThatIllegalStateException()
        .isThrownBy(
            () -> runner.timeout(Duration.ofMillis(1500)).run(shell("trap '' TERM; sleep 300", "")))
        .withMessageContaining("did not answer trial 0 within the timeout of 1.5 s");
    assertNoProcessLeft(2);
  }

  @Test
  void aMissingProgramIsWrongInput() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> runner.run(List.of("python3 evaluate.py")))
        .withMessageContainingAll("cannot start 'python3 evaluate.py'", "No shell");
  }

  private List<String> shell(String script, String argument) {
    return List.of("sh", "-c", PREAMBLE + script, folder.resolve("pids").toString(), argument);
  }

  /** A dead process that nobody has collected yet has no command. */
  private void assertNoProcessLeft(int started) throws IOException {
    assertThat(Files.readAllLines(folder.resolve("pids")))
        .hasSize(started)
        .noneMatch(
            pid ->
                ProcessHandle.of(Long.parseLong(pid)).flatMap(p -> p.info().command()).isPresent());
  }
}

package org.covertune.study;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.Strategy;
import org.covertune.Trial;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class SharedStudyTest {
  private static final int PROCESSES = 8;
  private static final int TRIALS = 1_000;

  @Test
  @Timeout(600)
  void eightProcessesShareAThousandTrials(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("study.db");
    List<Process> workers = new ArrayList<>();
    List<Integer> told = new ArrayList<>();
    try {
      for (int i = 0; i < PROCESSES; i++) {
        workers.add(start(file));
      }
      for (Process worker : workers) {
        assertThat(worker.inputReader(UTF_8).readLine()).isEqualTo("ready");
      }
      for (Process worker : workers) {
        worker.getOutputStream().close();
      }
      for (Process worker : workers) {
        List<Integer> own = worker.inputReader(UTF_8).lines().map(Integer::valueOf).toList();
        assertThat(worker.waitFor()).isZero();
        assertThat(own).hasSizeLessThan(TRIALS);
        told.addAll(own);
      }
    } finally {
      workers.forEach(Process::destroyForcibly);
    }
    assertThat(told.stream().sorted()).isEqualTo(IntStream.range(0, TRIALS).boxed().toList());
    try (Study study = Study.read(file)) {
      assertThat(study.pending()).isEmpty();
      assertThat(study.history())
          .hasSize(TRIALS)
          .allMatch(seen -> seen.evaluation().equals(Waves.evaluate(seen.x())));
    }
  }

  private static Process start(Path file) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            Worker.class.getName(),
            file.toString())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** Races the others to make the study, waits for its input to end, and prints what it tells. */
  static final class Worker {
    private Worker() {}

    public static void main(String[] args) throws IOException, InterruptedException {
      try (Study study =
          Study.resume(
              Path.of(args[0]), Waves.budget(TRIALS).strategy(Strategy.COVERING).settings())) {
        System.out.println("ready");
        System.in.readAllBytes();
        for (List<Trial> next = study.ask(1); !next.isEmpty(); next = study.ask(1)) {
          Thread.sleep(5);
          study.tell(next.get(0), Waves.evaluate(next.get(0).x()));
          System.out.println(next.get(0).id());
        }
      }
    }
  }
}

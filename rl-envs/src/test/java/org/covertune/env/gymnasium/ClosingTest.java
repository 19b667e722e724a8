package org.covertune.env.gymnasium;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.covertune.env.gymnasium.OddEnvs.STEADY;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.covertune.env.EnvSpec;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Python;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** However its work ends, an environment is closed, or the user is told that it was not. */
@Timeout(45)
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs POSIX signals")
class ClosingTest {
  private final PrintStream standardError = System.err;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  @TempDir Path dir;

  @BeforeEach
  void listen() {
    Python.require("gymnasium");
    System.setErr(new PrintStream(printed, true, UTF_8));
  }

  @AfterEach
  void stopListening() {
    System.setErr(standardError);
  }

  private static EpisodeEnv rig(Path dir, String step, String close, double timeout) {
    return OddEnvs.start(
        EnvSpec.of("py:" + Python.script("rig_envs.py") + ":Rig")
            .withArgs(Map.of("path", dir.resolve("rig").toString(), "step", step, "close", close))
            .withTimeoutSeconds(timeout));
  }

  private void assertParked() {
    assertThat(dir.resolve("rig")).hasContent("parked");
    assertThat(printed.toString(UTF_8)).doesNotContain("warning");
  }

  private void assertWarned(String... words) {
    assertThat(printed.toString(UTF_8)).containsOnlyOnce("warning: ").contains(words);
  }

  @Test
  void aSlowCloseFinishesAfterAnInterrupt() {
    try (EpisodeEnv env = rig(dir, "swallow", "slow", 60)) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> env.runEpisode(STEADY, 0, 10_000, false))
          .hasMessageContaining("interrupt");
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertParked();
  }

  @Test
  void aStepThatHangsIsFollowedByClose() {
    try (EpisodeEnv env = rig(dir, "hang", "quick", 1)) {
      assertThatThrownBy(() -> env.step(new double[1])).hasMessageContaining("no answer for 1 s");
    }
    assertParked();
  }

  @Test
  void answersThatFillThePipeDoNotHoldCloseUp() {
    try (EpisodeEnv env = rig(dir, "quick", "quick", 60)) {
      EpisodeEnv.Call call = new EpisodeEnv.Call(STEADY, 0, 3_000, true);
      assertThatThrownBy(
              () ->
                  env.runEpisodes(
                      List.of(call, call, call),
                      episode -> {
                        throw new IllegalStateException("the disk is full");
                      }))
          .hasMessage("the disk is full");
    }
    assertParked();
  }

  @Test
  void aRefusedEnvironmentIsClosed() {
    assertThatIllegalArgumentException().isThrownBy(() -> rig(dir, "text", "quick", 60));
    assertParked();
  }

  @Test
  void aCloseThatRaisesIsReported() {
    rig(dir, "quick", "raise", 60).close();
    assertWarned("close() raised", "in close", "RuntimeError: the valve is stuck");
  }

  @Test
  void aCloseThatHangsIsKilledAndReported() {
    rig(dir, "quick", "hang", 0.5).close();
    assertWarned("close() did not return within 0.5 s, and was killed", "--env-timeout");
  }

  @Test
  void aCloseThatCrashesIsReported() {
    rig(dir, "quick", "crash", 60).close();
    assertWarned("crashed in its close()");
  }

  @Test
  void aStepThatCannotBeInterruptedIsReported() {
    try (EpisodeEnv env = rig(dir, "deaf", "quick", 0.5)) {
      assertThatThrownBy(() -> env.step(new double[1])).hasMessageContaining("no answer");
    }
    assertWarned("was killed before its close() was called");
  }

  @Test
  void aJvmThatIsToldToStopWaitsForClose() throws Exception {
    Process jvm = hangingJvm("raise");
    jvm.toHandle().destroy();
    assertThat(jvm.errorReader(UTF_8).lines()).anyMatch(line -> line.contains("close() raised"));
  }

  @Test
  void aKilledJvmIsFollowedByACloseThatMayPrint() throws Exception {
    hangingJvm("quick").destroyForcibly();
    while (dir.resolve("rig").toFile().length() == 0) {
      Thread.sleep(20);
    }
    assertParked();
  }

  private Process hangingJvm(String close) throws IOException {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Stepping.class.getName(),
                dir.toString(),
                close)
            .start();
    BufferedReader errors = jvm.errorReader(UTF_8);
    assertThat(errors.lines().anyMatch("hanging"::equals)).isTrue();
    return jvm;
  }

  static final class Stepping {
    public static void main(String[] args) {
      rig(Path.of(args[0]), "hang", args[1], 60).step(new double[1]);
    }
  }
}

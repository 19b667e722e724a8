package org.covertune.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFilesTest {
  @TempDir private Path folder;

  private Path file() {
    return folder.resolve("proof.json");
  }

  @Test
  void aUsersOwnFilesOutliveAWriteAndAFailedOne() throws IOException {
    Path own = Files.writeString(folder.resolve("proof.json.tmp"), "mine");
    AtomicFiles.write(file(), "old".getBytes(UTF_8));
    AtomicFiles.Content<Path> failing =
        temporary -> {
          Files.writeString(temporary, "half");
          throw new IOException("the disk is full");
        };
    assertThatThrownBy(() -> AtomicFiles.write(file(), failing))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessage("Cannot write " + file() + ": the disk is full");
    assertThat(file()).hasContent("old");
    assertThat(own).hasContent("mine");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("proof.json", "proof.json.tmp");
  }

  @Test
  void aWriteClearsWhatKilledWritersLeftAndNothingOfALivingOne() throws IOException {
    String name = AtomicFiles.write(file(), temporary -> temporary.getFileName().toString());
    String prefix = name.replaceFirst("\\d+-\\d+-\\d+\\.tmp$", "");
    ProcessHandle self = ProcessHandle.current();
    String living = prefix + self.parent().orElseThrow().pid() + "-1-1.tmp";
    Files.createFile(folder.resolve(living));
    Files.createFile(folder.resolve(prefix + Integer.MAX_VALUE + "-1-1.tmp"));
    Files.createFile(folder.resolve(prefix + self.pid() + "-1-1.tmp"));
    AtomicFiles.write(file(), new byte[1]);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("proof.json", living);
  }

  @Test
  void writesThatOverlapDoNotMix() {
    AtomicFiles.write(
        file(),
        temporary -> {
          Files.writeString(temporary, "slow");
          AtomicFiles.write(file(), "quick".getBytes(UTF_8));
          return assertThat(file()).hasContent("quick");
        });
    assertThat(file()).hasContent("slow");
  }

  @Test
  void aFileOfTheLongestNameHasTheUsualPermissions() throws IOException {
    Path longest = folder.resolve("n".repeat(255));
    AtomicFiles.write(longest, new byte[1]);
    assertThat(Files.getPosixFilePermissions(longest))
        .isEqualTo(Files.getPosixFilePermissions(Files.createFile(file())));
  }
}

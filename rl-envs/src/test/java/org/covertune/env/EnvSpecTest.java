package org.covertune.env;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvSpecTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          CartPole              | Did you mean 'cart-pole'?
          mountaincar           | Did you mean 'mountain-car'?
          Pendulum-v1           | Did you mean 'gym:Pendulum-v1'?
          env.py:Env            | Did you mean 'py:env.py:Env'?
          com.example.Env       | Did you mean 'java:com.example.Env'?
          zebra                 | 'zebra'. Use one of acrobot, battery, cart-pole,
          sim:                  | pendulum, or gym:ID, py:FILE.py:NAME or java:CLASS.
          py:env.py             | the form py:FILE.py:NAME
          py:missing.py:Env     | missing.py does not exist
          gym:                  | needs a name
          java:no.Such          | --classpath
          java:java.lang.String | implements org.covertune.env.Env
          java:org.covertune.env.TimeLimit | needs a constructor
          """)
  void explainsAWrongName(String name, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EnvSpec.of(name).create())
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          gravity           | 3   | no argument 'gravity'. It takes: g, max_episode_steps
          g                 | 9,8 | g must be a number, not '9,8'
          max_episode_steps | 0   | must be at least 1
          max_episode_steps | 1.5 | must be an integer
          """)
  void explainsAWrongArgument(String key, String value, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EnvSpec.of("pendulum").withArgs(Map.of(key, value)).create())
        .withMessageContaining(message);
  }

  @Test
  void identityFollowsTheFilesContentAndTheArgumentsButNotItsPlace() throws IOException {
    Path file = Files.writeString(dir.resolve("env.py"), "one");
    Path moved = Files.createDirectory(dir.resolve("else:where")).resolve("env.py");
    Files.copy(file, moved);
    EnvSpec spec = EnvSpec.of("py:" + file + ":Env");
    String identity = spec.identity();
    assertThat(spec.withPythonFile(moved).withPython("other").identity()).isEqualTo(identity);
    assertThat(spec.withArgs(Map.of("a", "1")).identity()).isNotEqualTo(identity);
    Files.writeString(file, "two");
    assertThat(spec.identity()).isNotEqualTo(identity);
  }

  @Test
  void identitiesKeepTheFormThatStoredRunsHold() throws IOException {
    Path file = Files.writeString(dir.resolve("env.py"), "abc");
    assertThat(EnvSpec.of("py:" + file + ":Env").withArgs(Map.of("b", "2", "a", "1")).identity())
        .isEqualTo(
            "py:env.py:Env {a=1, b=2}"
                + " sha256:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    assertThat(EnvSpec.of("gym:pkg:Task-v0").identity()).isEqualTo("gym:pkg:Task-v0");
    assertThat(EnvSpec.of("pendulum").identity()).isEqualTo("pendulum");
    assertThat(EnvSpec.of("java:org.covertune.env.TimeLimit").identity())
        .matches("java:org.covertune.env.TimeLimit sha256:[0-9a-f]{64}");
  }

  @Test
  void aStarStandsForADirectorysJars() throws IOException {
    for (String name : List.of("b.jar", "a.jar", "notes.txt")) {
      Files.createFile(dir.resolve(name));
    }
    assertThat(EnvSpec.of("pendulum").withClasspath(List.of(dir + "/*")).classpath())
        .containsExactly(dir.resolve("a.jar").toString(), dir.resolve("b.jar").toString());
  }

  private void register(String registered) throws IOException {
    Path provider =
        Files.writeString(
            dir.resolve("Tanks.java"),
            """
            import org.covertune.env.*;
            public class Tanks implements EnvProvider {
              public String name() { return "%s"; }
              public Env create(EnvArgs args) { return new com.example.TankEnv(args); }
            }
            """
                .formatted(registered));
    String[] javac = {"-d", dir.toString(), "../examples/TankEnv.java", provider.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, javac)).isZero();
    Path services = Files.createDirectories(dir.resolve("META-INF/services"));
    Files.writeString(services.resolve(EnvProvider.class.getName()), "Tanks");
  }

  @Test
  void aProviderCannotTakeABuiltInName() throws IOException {
    register("battery");
    assertThatIllegalArgumentException()
        .isThrownBy(EnvSpec.of("battery").withClasspath(List.of(dir.toString()))::create)
        .withMessageContainingAll("Tanks", "'battery'", "Rename");
  }

  @Test
  void loadsAClassAndAProviderFromAClassPath() throws IOException {
    register("tank");
    for (String name : List.of("java:com.example.TankEnv", "tank")) {
      EnvSpec spec =
          EnvSpec.of(name)
              .withClasspath(List.of(dir.toString()))
              .withArgs(Map.of("leak", "0", "max_episode_steps", "2"));
      try (Env env = spec.create()) {
        double level = env.reset(3)[0];
        Step first = env.step(new double[] {0.5});
        assertThat(first.observation(0)).isCloseTo(level + 0.05, within(1e-12));
        assertThat(first.truncated()).isFalse();
        assertThat(env.step(new double[] {0}).truncated()).isTrue();
      }
    }
  }
}

package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.covertune.env.Box;
import org.covertune.env.Python;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The C file and its header, as a caller's compiler meets them. */
class CSourceTest {
  /** Rounds its input. */
  private static final Policy WHOLE =
      Policies.linear()
          .create(Box.unbounded(1), Box.of(-1e8, 1e8).integers())
          .withParameters(new double[] {1, 0});

  @TempDir Path folder;

  private String file(String name) {
    return folder.resolve(name).toString();
  }

  @Test
  void halvesGoToTheEvenNumberWithoutRint() throws Exception {
    Python.requireTool("cc", "--version");
    WHOLE.export(PolicyFormat.C, folder.resolve("policy.c"));
    assertThat(folder.resolve("policy.c")).content().doesNotContain("rint");
    double[] given = {-2.5, -1.5, -0.5, -0.49999997f, 0.49999997f, 0.5, 1.5, 2.5, 2.6, 8388609};
    double[][] rows = Arrays.stream(given).mapToObj(x -> new double[] {x}).toArray(double[][]::new);
    assertThat(CProgram.actions(folder.resolve("policy.c"), PolicyPrecision.SINGLE, rows))
        .isDeepEqualTo(new double[][] {{-2}, {-2}, {0}, {0}, {0}, {0}, {2}, {2}, {3}, {8388609}});
  }

  @Test
  void aCppProgramCallsTwoPoliciesThroughTheirHeaders() throws Exception {
    Python.requireTool("c++", "--version");
    WHOLE.export(PolicyFormat.C, folder.resolve("policy.c"));
    Policies.linear()
        .create(Box.of(-1, 1, 3), Box.of(4, 6, 2))
        .export(PolicyFormat.C, PolicyPrecision.DOUBLE, folder.resolve("2nd-arm.c"), List.of());
    Files.writeString(
        folder.resolve("main.cpp"),
        """
        #include <stdio.h>
        #include "policy.h"
        #include "policy.h"
        #define policy_act other_act
        #include "2nd-arm.h"
        #undef policy_act
        int main() {
          float x[POLICY_INPUTS] = {6.8f}, a[POLICY_OUTPUTS];
          double y[POLICY_2ND_ARM_INPUTS] = {}, b[POLICY_2ND_ARM_OUTPUTS];
          policy_act(x, a);
          other_act(y, b);
          printf("%g %g %d %d", a[0], b[1], POLICY_2ND_ARM_INPUTS, POLICY_2ND_ARM_OUTPUTS);
        }
        """);
    Python.output("cc", "-Dpolicy_act=other_act", "-c", file("2nd-arm.c"), "-o", file("arm.o"));
    // It compiles policy.c as C++.
    Python.output("c++", file("main.cpp"), file("policy.c"), file("arm.o"), "-o", file("both"));
    assertThat(Python.output(file("both"))).isEqualTo("7 5 3 2");
  }

  @Test
  void doublesThatAreOnlyFloatsStopTheCompiler() throws Exception {
    Python.requireTool("gcc", "--version");
    WHOLE.export(PolicyFormat.C, PolicyPrecision.DOUBLE, folder.resolve("policy.c"), List.of());
    assertThat(errorsWith("-D__DBL_MANT_DIG__=24")).contains("needs a double of 64 bits");
    assertThat(errorsWith("-fsingle-precision-constant")).contains("needs_double_constants");
  }

  private String errorsWith(String option) throws IOException, InterruptedException {
    Process gcc = new ProcessBuilder("gcc", "-fsyntax-only", option, file("policy.c")).start();
    String errors = new String(gcc.getErrorStream().readAllBytes(), UTF_8);
    assertThat(gcc.waitFor()).isNotZero();
    return errors;
  }

  @Test
  void onlyAnExportsOwnHeaderIsReplaced() throws IOException {
    Path source = folder.resolve("policy.c");
    WHOLE.export(PolicyFormat.C, source);
    WHOLE.export(PolicyFormat.C, PolicyPrecision.DOUBLE, source, List.of());
    assertThat(folder.resolve("policy.h")).content().contains("const double *observation");
    Path own = Files.writeString(folder.resolve("motor.h"), "void stop(void);");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> WHOLE.export(PolicyFormat.C, folder.resolve("motor.c")))
        .withMessageContainingAll("motor.h", "another name");
    assertThat(own).hasContent("void stop(void);");
    assertThat(folder.resolve("motor.c")).doesNotExist();
  }

  @Test
  void aSourceNamedAsAHeaderKeepsItsCode() {
    WHOLE.export(PolicyFormat.C, folder.resolve("policy.h"));
    assertThat(folder.resolve("policy.h")).content().contains("policy_weights0");
  }
}

package org.covertune.policy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.env.Python;

/** Runs an exported {@code policy.c} through its header. */
public final class CProgram {
  private static final String STRICT =
      "cc -std=c99 -pedantic -Wall -Wextra -Wconversion -Wdouble-promotion -Wshadow -Wmissing-prototypes -Werror -O2 -c";

  private CProgram() {}

  public static double[][] actions(Path source, PolicyPrecision precision, double[][] inputs)
      throws IOException, InterruptedException {
    String object = source.resolveSibling("policy.o").toString();
    String program = source.resolveSibling("program").toString();
    Python.output(
        Stream.concat(Stream.of(STRICT.split(" ", -1)), Stream.of(source.toString(), "-o", object))
            .toArray(String[]::new));
    String rows =
        Arrays.stream(inputs)
            .map(row -> Arrays.toString(row).replace('[', '{').replace(']', '}'))
            .collect(Collectors.joining(","));
    Path caller =
        Files.writeString(
            source.resolveSibling("main.c"),
            """
            #include <math.h>
            #include <stdio.h>
            #define NaN NAN
            #include "policy.h"
            int main(void) {
              %s rows[][POLICY_INPUTS] = {%s}, action[POLICY_OUTPUTS];
              for (int r = 0; r < %s; r++) {
                policy_act(rows[r], action);
                for (int i = 0; i < POLICY_OUTPUTS; i++) printf("%%.17g ", action[i]);
                puts("");
              }
            }
            """
                .formatted(
                    precision == PolicyPrecision.SINGLE ? "float" : "double", rows, inputs.length));
    Python.output("cc", "-Werror", caller.toString(), object, "-lm", "-o", program);
    return Python.output(program)
        .lines()
        .map(line -> line.replace("nan", "NaN"))
        .map(line -> Stream.of(line.split(" ")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }
}

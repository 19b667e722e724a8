package org.covertune.benchmark.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.covertune.env.Env;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Controller;
import org.covertune.train.episode.Limit;

/**
 * Runs a {@link Rig} for another optimizer. It prints each gain's bounds and start. Each line of a
 * seed and gains then gets the return and the cost over the limit; with the seed -1, the
 * {@linkplain Rig#score score}. A third number is 1 after a crash.
 */
public final class RigServer {
  private RigServer() {}

  public static void main(String[] args) {
    Rig rig = Rig.named(args[0]);
    Env env = rig.plant().get();
    System.out.println(
        rig.gains().variables().stream()
            .map(each -> each.lower() + " " + each.upper() + " " + rig.gains().number(each.name()))
            .collect(Collectors.joining(" ")));
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .forEach(
            line -> {
              double[] numbers =
                  Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
              Controller controller =
                  Rig.controller(Arrays.copyOfRange(numbers, 1, numbers.length));
              if (numbers[0] < 0) {
                double[] score = rig.score(env, controller);
                System.out.println(score[0] + " " + score[1] + " 0");
              } else {
                Episode episode = Rig.run(env, controller, (long) numbers[0]);
                double[] totals = rig.totals(episode);
                System.out.println(
                    totals[0]
                        + " "
                        + totals[1] / Limit.parse(rig.limit()).bound()
                        + " "
                        + (episode.steps().stream().anyMatch(Step::terminated) ? 1 : 0));
              }
            });
  }
}

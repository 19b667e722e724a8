package org.covertune.benchmark;

import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.cli.Main;
import org.covertune.env.Box;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.format.ProblemFile;
import org.covertune.format.Text;
import org.covertune.policy.Actor;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.problem.Evaluation;
import org.covertune.train.AskedEpisode;
import org.covertune.train.ToldEpisode;
import org.covertune.train.TrainingSession;

/**
 * The loops of {@code benchmarks/python_speed.py} in Java. It answers each line with the loop's
 * wall and CPU seconds. A line is a problem file, the path of a pendulum's policy, or a session's
 * policy, observation size, action size, steps and episodes.
 */
public final class PythonTwin {
  private static final int ACTIONS = 10_000;

  private PythonTwin() {}

  public static void main(String[] args) throws IOException {
    Main.loadVectorApi();
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      Runnable loop =
          line.startsWith("{")
              ? optimizer(line)
              : line.endsWith(".zip") ? actions(line) : session(line.split(" ", -1));
      long cpu = system.getProcessCpuTime();
      long start = System.nanoTime();
      loop.run();
      System.out.println(
          (System.nanoTime() - start) / 1e9 + " " + (system.getProcessCpuTime() - cpu) / 1e9);
    }
  }

  /** The function is the first variable's square, which costs nothing. */
  private static Runnable optimizer(String problem) {
    Optimizer optimizer = Optimizer.of(ProblemFile.parse(new Text("problem.json", problem)));
    double[] gradient = new double[optimizer.problem().dimension()];
    return () -> {
      while (!optimizer.isDone()) {
        Trial trial = optimizer.ask();
        double x = trial.x()[0];
        gradient[0] = 2 * x;
        optimizer.tell(trial, Evaluation.of(x * x, gradient));
      }
    };
  }

  private static Runnable actions(String path) {
    Actor actor = Policy.load(Path.of(path)).actor();
    double[] observation = new double[3];
    return () -> {
      for (int i = 0; i < ACTIONS; i++) {
        observation[2] = actor.act(observation)[0];
      }
    };
  }

  private static Runnable session(String[] words) {
    int[] sizes = Arrays.stream(words).skip(1).mapToInt(Integer::parseInt).toArray();
    TrainingSession session =
        TrainingSession.builder(Box.of(-1, 1, sizes[0]), Box.of(-1, 1, sizes[1]))
            .policy(Policies.parse(words[0]))
            .strategy("evolution")
            .episodes(sizes[3])
            .open();
    double[] observation = new double[sizes[0]];
    List<double[]> actions = Collections.nCopies(sizes[2], new double[sizes[1]]);
    return () -> {
      try (session) {
        while (!session.isDone()) {
          AskedEpisode asked = session.ask(1).get(0);
          asked.policy();
          double reward = asked.number() % 7;
          List<Step> steps =
              IntStream.rangeClosed(1, sizes[2])
                  .mapToObj(t -> new Step(observation, reward, false, t == sizes[2], Map.of()))
                  .toList();
          session.tell(
              ToldEpisode.steps(asked.number(), new Episode(observation, actions, steps, null)));
        }
      }
    };
  }
}

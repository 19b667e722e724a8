import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.Space;
import org.covertune.env.Step;

/**
 * Logs each episode's process, and waits while the log is longer than the number in the gate file.
 * A test thus holds a run at a known episode, whatever the machine's speed.
 */
public final class Gated implements Env {
  private final Path dir;
  private double target;

  public Gated(EnvArgs args) {
    dir = Path.of(args.text("dir", ""));
  }

  public Space observationSpace() {
    return Box.of(-1, 1);
  }

  public Space actionSpace() {
    return Box.of(-1, 1);
  }

  public double[] reset(long seed) {
    Path log = dir.resolve("episodes");
    String source = getClass().getProtectionDomain().getCodeSource().getLocation().getPath();
    try {
      String line = ProcessHandle.current().pid() + " " + source;
      Files.write(log, List.of(line), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      int number = Files.readAllLines(log).size();
      while (number > Integer.parseInt(Files.readString(dir.resolve("gate")))) {
        Thread.sleep(50);
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
    target = StrictMath.sin(seed);
    return new double[] {target};
  }

  public Step step(double[] action) {
    return new Step(new double[] {target}, -Math.abs(action[0] - target), true, false);
  }
}

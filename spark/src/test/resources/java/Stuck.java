import java.io.File;
import java.util.concurrent.Semaphore;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.Space;
import org.covertune.env.Step;

/** Hangs in its step, and heeds no interrupt. With {@code fail}, one step of the run throws. */
public final class Stuck implements Env {
  private final File failed;
  private final boolean fails;

  public Stuck(EnvArgs args) {
    failed = new File(args.text("dir", ""), "failed");
    fails = Boolean.parseBoolean(args.text("fail", "false"));
  }

  public Space observationSpace() {
    return Box.of(-1, 1);
  }

  public Space actionSpace() {
    return Box.of(-1, 1);
  }

  public double[] reset(long seed) {
    return new double[1];
  }

  public Step step(double[] action) {
    if (fails && failed.mkdir()) {
      throw new IllegalStateException("the shaft broke");
    }
    new Semaphore(0).acquireUninterruptibly();
    throw new AssertionError();
  }
}

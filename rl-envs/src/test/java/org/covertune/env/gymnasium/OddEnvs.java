package org.covertune.env.gymnasium;

import java.util.List;
import java.util.Map;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Layer;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.EnvSpec;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Python;

/** The environments of {@code odd_envs.py}. */
final class OddEnvs {
  /** The seed at which {@code Faulty} goes wrong. */
  static final long UNLUCKY = 13;

  /** Always gives the action 0.5. */
  static final DensePolicy STEADY =
      new DensePolicy(
          Scaling.identity(2),
          List.of(new Layer(new double[2], new double[] {0.5}, Activation.IDENTITY)),
          Scaling.identity(1));

  private OddEnvs() {}

  static EnvSpec spec(String name) {
    return EnvSpec.of("py:" + Python.script("odd_envs.py") + ":" + name);
  }

  static EnvSpec faulty(String fault) {
    return spec("Faulty").withArgs(Map.of("fault", fault, "child", "true"));
  }

  static EpisodeEnv start(EnvSpec spec) {
    return (EpisodeEnv) spec.create();
  }
}

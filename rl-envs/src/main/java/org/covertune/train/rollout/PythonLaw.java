package org.covertune.train.rollout;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.covertune.env.Episode;
import org.covertune.env.gymnasium.PythonController;
import org.covertune.format.syntax.Syntax;
import org.covertune.policy.Params;

/** A controller in a Python file. */
record PythonLaw(String name, PythonController python) implements ControlLaw {
  @Override
  public Params parameters() {
    return Params.read(Syntax.jsonLine("The parameters of " + name, python.parameters()));
  }

  @Override
  public UnaryOperator<double[]> begin(Params params) {
    return python.begin(params.toJson());
  }

  @Override
  public Optional<Episode> run(Params params, long seed, int maxSteps, boolean withObservations) {
    return python.runsEpisodes()
        ? Optional.of(python.run(params.toJson(), seed, maxSteps, withObservations))
        : Optional.empty();
  }

  @Override
  public void close() {
    python.close();
  }
}

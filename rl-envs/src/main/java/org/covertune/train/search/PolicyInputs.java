package org.covertune.train.search;

import java.util.Arrays;
import java.util.List;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Steps;

/** What a policy was fed in an episode: each observation, and then its extra inputs. */
public final class PolicyInputs {
  private PolicyInputs() {}

  /** One input before each step, and after the last. */
  public static double[] column(Steps steps, List<ExtraInput> extras, int input) {
    int observations = steps.signals().observations();
    if (input >= observations) {
      return of(extras.get(input - observations), steps);
    }
    double[] values = new double[steps.length() + 1];
    Arrays.setAll(values, t -> steps.observations()[t * observations + input]);
    return values;
  }

  /** The same for an extra input. */
  public static double[] of(ExtraInput input, Steps steps) {
    double[] signal =
        input.kind() == ExtraInput.Kind.TIME ? null : steps.signalOrNaN(input.signal());
    double[] values = new double[steps.length() + 1];
    double soFar = 0;
    for (int t = 0; t < values.length; t++) {
      values[t] = input.valueAt(soFar);
      if (t < steps.length()) {
        soFar += signal == null ? 1 : Double.isNaN(signal[t]) ? 0 : signal[t];
      }
    }
    return values;
  }
}

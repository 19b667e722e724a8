package org.covertune.env.gymnasium;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Layer;
import org.covertune.env.DensePolicy.Scaling;

/**
 * Writes a policy in the form that needs the fewest NumPy calls a step, since each costs as much as
 * all its arithmetic: the input scaling folded into the first layer, and no idle output scaling.
 */
final class PolicyMessage {
  private PolicyMessage() {}

  static Message of(ObjectNode request, DensePolicy policy) {
    ArrayNode shapes = request.put("inputs", policy.input().size()).putArray("layers");
    List<double[]> parts = new ArrayList<>();
    for (Layer layer : policy.layers()) {
      double[] weights = layer.weights();
      double[] bias = layer.bias();
      if (parts.isEmpty()) {
        fold(policy.input(), weights, bias);
      }
      shapes.addArray().add(layer.outputs()).add(layer.activation().name());
      parts.addAll(List.of(weights, bias));
    }
    if (!isIdentity(policy.output())) {
      parts.addAll(List.of(policy.output().scale(), policy.output().shift()));
    }
    DoubleBuffer numbers =
        DoubleBuffer.allocate(parts.stream().mapToInt(part -> part.length).sum());
    parts.forEach(numbers::put);
    return new Message(request, numbers.flip());
  }

  private static void fold(Scaling input, double[] weights, double[] bias) {
    double[] scale = input.scale();
    double[] shift = input.shift();
    for (int w = 0; w < weights.length; w++) {
      bias[w / scale.length] += weights[w] * shift[w % scale.length];
      weights[w] *= scale[w % scale.length];
    }
  }

  private static boolean isIdentity(Scaling scaling) {
    Scaling identity = Scaling.identity(scaling.size());
    return Arrays.equals(scaling.scale(), identity.scale())
        && Arrays.equals(scaling.shift(), identity.shift());
  }
}

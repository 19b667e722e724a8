package org.covertune.policy;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.function.Consumer;
import org.covertune.env.DensePolicy.Scaling;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.MinMaxSerializerStrategy;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.StandardizeSerializerStrategy;
import org.nd4j.linalg.factory.Nd4j;

/** Turns the normalizer of a model zip into a network's scalings. */
final class Normalizers {
  private Normalizers() {}

  static Network applied(String name, byte[] bytes, Network network) {
    try {
      DataNormalization normalizer = read(bytes);
      Scaling labels = affine(normalizer::transformLabel, network.output().size());
      double[] scale = labels.scale();
      double[] shift = labels.shift();
      for (int i = 0; i < scale.length; i++) {
        scale[i] = 1 / scale[i];
        shift[i] = 0 - shift[i] * scale[i];
      }
      Scaling input = affine(normalizer::transform, network.input().size());
      return new Network(input, network.layers(), new Scaling(scale, shift), network.source());
    } catch (IOException | RuntimeException e) {
      throw new IllegalArgumentException(
          "Cannot use the normalizer of " + name + ": " + e.getMessage(), e);
    }
  }

  /** ND4J's own reader would instantiate a class that the file names. */
  private static DataNormalization read(byte[] bytes) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    if (!in.readUTF().equals("NORMALIZER") || in.readInt() != 1) {
      throw new IOException("its header is unknown");
    }
    String type = in.readUTF();
    return switch (type) {
      case "STANDARDIZE" -> new StandardizeSerializerStrategy().restore(in);
      case "MIN_MAX" -> new MinMaxSerializerStrategy().restore(in);
      default ->
          throw new IOException(
              "it is of type " + type + ". Use NormalizerStandardize or NormalizerMinMaxScaler.");
    };
  }

  /** Recovers an affine map from its values at 0 and 1. */
  private static Scaling affine(Consumer<INDArray> transform, int size) {
    INDArray atZero = Nd4j.zeros(DataType.DOUBLE, 1, size);
    INDArray atOne = Nd4j.ones(DataType.DOUBLE, 1, size);
    transform.accept(atZero);
    transform.accept(atOne);
    return new Scaling(Dl4jModel.flat(atOne.sub(atZero)), Dl4jModel.flat(atZero));
  }
}

package org.covertune.numerics;

/**
 * Fits a {@link Perceptron} to batches that have a row for each number and a lane for each sample.
 */
public final class Fitting {
  public static final int BATCH = 128;

  /** The training data, and the loss on it. */
  public interface Batches {
    /** Writes the next batch of inputs. */
    void draw(float[][] inputs);

    /** Replaces each output for that batch by the slope of its loss. */
    void toLossGradient(float[][] outputs);
  }

  private Fitting() {}

  /**
   * Takes so many batches, at a rate that falls to 0. Each shrinks the weights by rate times decay.
   */
  public static void fit(
      Perceptron perceptron, Batches data, int batches, double rate, double decay) {
    DenseNetwork network = perceptron.network;
    Backpropagation pass = new Backpropagation(network, BATCH);
    AdamW adam = new AdamW(network);
    float[][] inputs = new float[network.size(0)][BATCH];
    float[][] outputs = new float[network.size(network.layers())][BATCH];
    for (int batch = 0; batch < batches; batch++) {
      data.draw(inputs);
      Rows.transpose(inputs, inputs.length, BATCH, pass.inputs);
      pass.run();
      data.toLossGradient(Rows.transpose(pass.outputs, BATCH, outputs.length, outputs));
      Rows.transpose(outputs, outputs.length, BATCH, pass.outputSlopes);
      pass.findGradients(0);
      adam.descend(pass, rate * (batches - batch) / batches, decay);
    }
  }
}

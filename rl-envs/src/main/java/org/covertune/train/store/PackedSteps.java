package org.covertune.train.store;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;

/** An episode's steps in their stored form, which keeps every bit. */
@SuppressWarnings("ArrayRecordComponent") // Internal, and nobody changes the array.
public record PackedSteps(byte[] bytes) {
  public static PackedSteps of(Steps steps) {
    Bytes out = new Bytes();
    out.numbers(steps.observations()).numbers(steps.actions()).numbers(steps.rewards());
    out.list(
        List.copyOf(steps.info().entrySet()),
        signal -> out.text(signal.getKey()).numbers(signal.getValue()));
    return new PackedSteps(out.flag(steps.terminated()).toArray());
  }

  public Steps unpack(Signals signals) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    double[] observations = Bytes.readNumbers(in);
    double[] actions = Bytes.readNumbers(in);
    double[] rewards = Bytes.readNumbers(in);
    SortedMap<String, double[]> info = new TreeMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      info.put(Bytes.readText(in), Bytes.readNumbers(in));
    }
    Signals own =
        signals.sized(
            observations.length / (rewards.length + 1),
            actions.length / Math.max(1, rewards.length));
    return new Steps(own, observations, actions, rewards, info, Bytes.readFlag(in));
  }

  /** Two unrelated checksums, so that different steps next to never share a digest. */
  public long digest() {
    CRC32 first = new CRC32();
    CRC32C second = new CRC32C();
    first.update(bytes);
    second.update(bytes);
    return first.getValue() << Integer.SIZE | second.getValue();
  }
}

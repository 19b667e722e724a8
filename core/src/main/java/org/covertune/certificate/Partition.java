package org.covertune.certificate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.covertune.surrogate.Prover;
import org.covertune.surrogate.Prover.Cell;
import org.covertune.surrogate.Prover.Split;
import org.covertune.verify.Limits;
import org.jspecify.annotations.Nullable;

/** The parts of a certificate, in the file's order. Each is found when it is asked for. */
final class Partition implements Iterator<JsonNode> {
  /** After this many parts, the rest are estimated, so that a proof too large is refused early. */
  private static final int BEFORE_ESTIMATE = 10_000;

  /** The cells that stand for all of one depth. The estimate is then good to about a fifth. */
  private static final int SAMPLE = 400;

  private static final double DOUBT = 1.5;

  private record Open(String path, Cell cell) {}

  private final Prover prover;
  private final PartJudge judge;
  private final int mostParts;
  private final Deque<Open> open = new ArrayDeque<>();
  private int count;

  Partition(Prover prover, PartJudge judge, int mostParts) {
    this.prover = prover;
    this.judge = judge;
    this.mostParts = mostParts;
    open.push(new Open("", judge.whole()));
  }

  static IllegalArgumentException tooLarge(int limit, String unit) {
    return new IllegalArgumentException(
        String.format(
            Locale.ROOT,
            "the certificate would be past the limit of %,d %s, so none was written. A run with a larger gapTolerance or tighter constants has a smaller proof",
            limit,
            unit));
  }

  @Override
  public boolean hasNext() {
    return !open.isEmpty();
  }

  @Override
  public JsonNode next() {
    if (++count > mostParts || (count == BEFORE_ESTIMATE && seemsTooLarge())) {
      throw tooLarge(mostParts, "parts");
    }
    Open first = open.pop();
    StringBuilder path = new StringBuilder(first.path());
    ObjectNode part = JsonNodeFactory.instance.objectNode().put("path", "");
    for (Split split = prove(first.cell(), part);
        split != null;
        split = prove(split.below(), part)) {
      part.withArrayProperty("splits").addArray().add(judge.variable(split.axis())).add(split.at());
      open.push(new Open(path + "1", split.above()));
      if (path.append('0').length() > Limits.DEPTH) {
        throw tooLarge(Limits.DEPTH, "splits to one part");
      }
    }
    return part.put("path", path.toString());
  }

  /** Returns null once it has put the cell's weights in the part. */
  private @Nullable Split prove(Cell cell, ObjectNode part) {
    return prover.prove(
        cell,
        argument -> {
          ObjectNode weights = judge.accepted(argument, cell);
          if (weights != null) {
            part.setAll(weights);
          }
          return weights != null;
        });
  }

  /** Counts the splits of a random sample of the cells at each depth. */
  private boolean seemsTooLarge() {
    Random random = new Random(0);
    List<Cell> cells = List.of(judge.whole());
    double share = 1;
    double parts = 1;
    for (int depth = 0; depth < Limits.DEPTH && !cells.isEmpty(); depth++) {
      List<Cell> next = new ArrayList<>();
      for (Cell cell : cells) {
        Split split = prove(cell, JsonNodeFactory.instance.objectNode());
        next.addAll(split == null ? List.of() : List.of(split.below(), split.above()));
      }
      parts += next.size() / 2.0 / share;
      if (parts > DOUBT * mostParts) {
        return true;
      }
      Collections.shuffle(next, random);
      cells = next.subList(0, Math.min(SAMPLE, next.size()));
      share *= (double) cells.size() / Math.max(1, next.size());
    }
    return false;
  }
}

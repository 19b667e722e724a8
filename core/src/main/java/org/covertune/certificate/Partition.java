package org.covertune.certificate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.covertune.surrogate.Prover;
import org.covertune.surrogate.Prover.Cell;
import org.covertune.surrogate.Prover.Split;
import org.covertune.verify.Limits;
import org.jspecify.annotations.Nullable;

/** The parts of a certificate, in the file's order. Each is found when it is asked for. */
final class Partition implements Iterator<JsonNode> {
  /** A proof whose estimate is within its limit is written, up to this many times the limit. */
  static final int LEEWAY = 2;

  /** The size is estimated once the parts reach their limit divided by this. */
  private static final int BEFORE_ESTIMATE = 200;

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

  @Override
  public boolean hasNext() {
    return !open.isEmpty();
  }

  @Override
  public JsonNode next() {
    if (count++ == mostParts / BEFORE_ESTIMATE) {
      Limits.require(TreeSize.estimate(judge.whole(), this::sides, mostParts), mostParts, "parts");
    }
    Limits.require(count, LEEWAY * mostParts, "parts");
    Open first = open.pop();
    StringBuilder path = new StringBuilder(first.path());
    ObjectNode part = JsonNodeFactory.instance.objectNode().put("path", "");
    for (Split split = prove(first.cell(), part);
        split != null;
        split = prove(split.below(), part)) {
      part.withArrayProperty("splits").addArray().add(judge.variable(split.axis())).add(split.at());
      open.push(new Open(path + "1", split.above()));
      Limits.require(path.append('0').length(), Limits.DEPTH, "splits to one part");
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

  private List<Cell> sides(Cell cell) {
    Split split = prove(cell, JsonNodeFactory.instance.objectNode());
    return split == null ? List.of() : List.of(split.below(), split.above());
  }
}

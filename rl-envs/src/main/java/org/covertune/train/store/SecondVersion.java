package org.covertune.train.store;

import java.nio.ByteBuffer;
import java.util.Map;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.search.selector.Searches;

/** Reads a request's origin in format versions 2 and 3, which stored its reasons as a sentence. */
final class SecondVersion {
  /** A part of each sentence that those versions wrote. */
  private static final Map<String, HandOver> HAND_OVERS =
      Map.of(
          "its share", HandOver.SHARE_SPENT,
          "predicted badly", HandOver.POOR_PREDICTIONS,
          "has layers", HandOver.OTHER_LAYERS,
          "have more than", HandOver.MANY_INPUTS,
          "are longer than", HandOver.LONG_EPISODES,
          "without their steps", HandOver.NO_STEPS,
          "Java function", HandOver.NO_FUNCTION,
          "episodes failed", HandOver.FAILURES);

  private SecondVersion() {}

  static Origin origin(ByteBuffer in, boolean isCovering) {
    Origin.Role role = Origin.Role.ofStored(Bytes.readText(in));
    double predicted = in.getDouble();
    String note = Bytes.readText(in);
    if (role != Origin.Role.NONE) {
      return new Origin(role, predicted, note.replaceFirst(".* --policy (.*)\\.", "$1"))
          .of(Searches.MODEL);
    }
    HandOver reason =
        HAND_OVERS.entrySet().stream()
            .filter(each -> note.contains(each.getKey()))
            .map(Map.Entry::getValue)
            .findAny()
            .orElse(null);
    return Origin.NONE.of(isCovering ? Searches.COVERING : Searches.EVOLUTION).after(reason);
  }
}

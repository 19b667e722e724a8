package org.covertune;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Raises a true certificate's bound just past a value that its evaluations allow, and then mutates
 * whichever part the checker objects to. A mutation that gets past that part is kept.
 */
class ForgedCertificateTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern PART = Pattern.compile("partition\\[(\\d+)]");
  private static final int MUTATIONS = 80;

  @TempDir private Path folder;

  @Test
  void noMutationProvesAFalseClaim() throws IOException {
    int advances = 0;
    for (int seed = 0; seed < 24; seed++) {
      RandomProblem random = new RandomProblem(seed, 1 + seed % 2).withConstraints(seed % 3, false);
      random = seed % 5 == 0 ? random.withWalls() : random;
      boolean everywhere = seed % 4 >= 2;
      Optimizer.Builder builder =
          Optimizer.builder(random.everywhereIf(() -> everywhere)).strategy(Strategy.COVERING);
      Optimizer optimizer = Runs.run(builder.budget(3 + seed % 7), random::at);
      Path file = folder.resolve(seed + ".json");
      optimizer.writeCertificate(file);
      ObjectNode forged = (ObjectNode) JSON.readTree(file.toFile());
      forged.put("lowerBound", leastAllowed(optimizer, random) + 1e-6);
      int reached = objectedPart(forged, file, seed);
      for (int i = 0; i < MUTATIONS && reached >= 0; i++) {
        ObjectNode mutant = forged.deepCopy();
        for (int times = 1 + random.random.nextInt(2); times > 0; times--) {
          mutate(mutant, reached, random.random);
        }
        int part = objectedPart(mutant, file, seed);
        if (part > reached && part < mutant.get("partition").size()) {
          forged = mutant;
          reached = part;
          advances++;
        }
      }
    }
    assertThat(advances).as("parts that a mutation got past").isGreaterThan(3);
  }

  /** The minorants are functions with these evaluations too. This is a feasible value of theirs. */
  private static double leastAllowed(Optimizer optimizer, RandomProblem random) {
    List<Envelope> constraints =
        IntStream.range(0, random.constraints.size())
            .mapToObj(optimizer::constraintEnvelope)
            .toList();
    Envelope objective = optimizer.objectiveEnvelope();
    double[] best = random.feasible;
    double least = objective.minorant(best);
    for (int i = 0; i < 2_000; i++) {
      double[] step = random.random.doubles(best.length, -1, 1).toArray();
      double reach = i < 700 ? 6 : Math.pow(10, -random.random.nextDouble(6));
      double[] x =
          optimizer.problem().domain().region().box().clip(Vectors.plus(best, reach, step));
      if (optimizer.problem().domain().region().contains(x)
          && objective.minorant(x) < least
          && constraints.stream().allMatch(each -> each.minorant(x) < -1e-7)) {
        best = x;
        least = objective.minorant(x);
      }
    }
    return least;
  }

  /** The part that the checker names; -1 if it names none. */
  private static int objectedPart(JsonNode certificate, Path file, int seed) throws IOException {
    JSON.writeValue(file.toFile(), certificate);
    Verification verification = Verifier.verify(file);
    assertThat(verification.isVerified()).as("seed %d: %s", seed, certificate).isFalse();
    Matcher matcher = PART.matcher(verification.text());
    return verification.text().contains("do not prove") && matcher.find()
        ? Integer.parseInt(matcher.group(1))
        : -1;
  }

  private static void mutate(ObjectNode certificate, int index, Random random) {
    ArrayNode parts = certificate.withArrayProperty("partition");
    if (index >= parts.size()) {
      return;
    }
    ObjectNode part = (ObjectNode) parts.get(index);
    JsonNode problem = certificate.get("problem");
    int evaluation = random.nextInt(certificate.get("evaluations").size());
    double weight = Math.pow(10, random.nextDouble(-3, 1)) * (random.nextInt(6) == 0 ? -1 : 1);
    switch (random.nextInt(10)) {
      case 0 -> part.withArrayProperty("weights").addArray().add(evaluation).add(weight);
      case 1 -> part.withArrayProperty("multipliers").addArray().add(0).add(evaluation).add(weight);
      case 2 ->
          part.withArrayProperty(random.nextBoolean() ? "linear" : "balls")
              .addArray()
              .add(0)
              .add(weight);
      case 3 -> {
        ArrayNode witnesses =
            part.remove(List.of("multipliers", "linear", "balls")).putArray("stationary");
        problem.path("constraints").forEach(each -> witnesses.add(evaluation));
      }
      case 4 -> parts.remove(index);
      case 5, 6 -> {
        // Both halves of the part keep its weights.
        ObjectNode above = part.deepCopy().put("path", part.get("path").asText() + "1");
        part.put("path", part.get("path").asText() + "0");
        int variable = random.nextInt(problem.get("variables").size());
        part.withArrayProperty("splits").addArray().add(variable).add(random.nextDouble(-3, 3));
        parts.insert(index + 1, above.without("splits"));
      }
      default -> {
        double spread = Math.pow(10, random.nextDouble(-3, 0.5));
        for (String key : List.of("weights", "multipliers", "linear", "balls")) {
          for (JsonNode term : part.path(key)) {
            double old = term.get(term.size() - 1).asDouble();
            ((ArrayNode) term).set(term.size() - 1, old * Math.exp(spread * random.nextGaussian()));
          }
        }
      }
    }
  }
}

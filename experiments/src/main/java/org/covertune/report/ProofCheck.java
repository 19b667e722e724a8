package org.covertune.report;

import static org.covertune.report.page.Numbers.count;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.Optimizer;
import org.covertune.verify.Limits;
import org.covertune.verify.Verification;

/**
 * What came of writing a proven result's certificate and verifying it.
 *
 * @param hasFailed whether the result's claim did not verify, as opposed to not being tried
 */
record ProofCheck(boolean hasFailed, String text) {
  /** Larger proofs would keep a report waiting for more than half a minute. */
  private static final int MOST_EVALUATIONS = 10_000;

  private static final int MOST_PARTS = 200_000;

  private static final String COMMANDS =
      "'covertune export STUDY --certificate FILE' writes it to a file, which anyone can check with 'covertune verify FILE'.";

  private static final ProofCheck TOO_LARGE =
      new ProofCheck(false, "The proof is too large to check for a report. " + COMMANDS);

  static ProofCheck of(Optimizer optimizer) {
    if (optimizer.history().size() > MOST_EVALUATIONS) {
      return TOO_LARGE;
    }
    try {
      Path file = Files.createTempFile("covertune-proof", ".json");
      try {
        return verified(optimizer.writeCertificate(file, MOST_PARTS));
      } finally {
        Files.delete(file);
      }
    } catch (Limits.Exceeded e) {
      return TOO_LARGE;
    } catch (IllegalArgumentException e) {
      return new ProofCheck(false, "The proof was not checked: " + e.getMessage() + ".");
    } catch (IllegalStateException e) {
      return new ProofCheck(true, e.getMessage() + ".");
    } catch (IOException | UncheckedIOException e) {
      return new ProofCheck(
          false, "The proof was not checked, as no temporary file could be written. " + COMMANDS);
    }
  }

  private static ProofCheck verified(Verification verification) {
    return new ProofCheck(
        false,
        "The proof was verified, in %s, by a checker that shares no code with the solver. It found: %s %s"
            .formatted(
                count(verification.parts(), "part"), verification.proved().get(0), COMMANDS));
  }
}

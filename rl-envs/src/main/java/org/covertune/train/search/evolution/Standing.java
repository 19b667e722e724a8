package org.covertune.train.search.evolution;

/**
 * What an earlier search has shown of its policy, and a race is too short to see.
 *
 * @param stake the return that a rare failure costs, if the policy is known to be safe from those.
 *     A race favours policies that have walked up to a cliff, so these must win by that risk
 * @param keepsLimits whether it is taken to keep its limits until a race shows one violated. Its
 *     margin rests on more episodes than the race has, and so is narrower than the race would ask
 */
public record Standing(double stake, boolean keepsLimits) {
  public static final Standing NONE = new Standing(0, false);
}

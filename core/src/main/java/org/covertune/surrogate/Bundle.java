package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.covertune.numerics.Vectors;

/**
 * A few cuts with a multiplier each, improved by coordinate ascent on the dual of a proximal step:
 * minimize the highest objective cut plus {@code weight / 2 * |z - anchor|^2} over the box, under
 * the constraint cuts. A concave cut takes part through a linear stand-in.
 */
final class Bundle {
  /** What stands in for a cut's concave part. */
  enum StandIn {
    /** Its tangent at the anchor, which lies above it: steps descend to a local minimum. */
    TANGENT,
    /** Its value at the box's corners, which lies below it: steps solve a convex relaxation. */
    SECANT
  }

  private static final int CAPACITY = 24;
  private static final int SWEEPS = 6;
  private static final int LINE_STEPS = 8;

  /** A constraint's multiplier is at most this many times the ratio of the cuts' sizes. */
  private static final double PENALTY = 1e4;

  private static final class Member {
    final Frame.Piece piece;
    final boolean isObjective;
    double multiplier;

    // The convex function that takes the piece's place in the current step.
    double constant;
    double[] slope;
    double bend;

    Member(Frame.Piece piece, boolean isObjective) {
      this.piece = piece;
      this.isObjective = isObjective;
      slope = piece.slope;
    }

    double at(double[] z, double halfSquared) {
      return constant + Vectors.dot(slope, z) + bend * halfSquared;
    }
  }

  private final double[] reach;
  private final StandIn standIn;
  private final List<Member> members = new ArrayList<>();

  /** The Lagrangian's slope and curvature, and its minimizer. */
  private double[] slope;

  private double bend;
  private double[] z;

  Bundle(double[] reach, StandIn standIn) {
    this.reach = reach;
    this.standIn = standIn;
    slope = new double[reach.length];
    z = new double[reach.length];
  }

  /** Adds a cut. The first must be the objective's; the objective's multipliers sum to 1. */
  void add(Frame.Piece piece, boolean isObjective) {
    for (Member member : members) {
      if (member.piece.constant == piece.constant
          && member.isObjective == isObjective
          && Arrays.equals(member.piece.slope, piece.slope)) {
        return;
      }
    }
    if (members.size() >= CAPACITY) {
      dropLeastUsed();
    }
    Member member = new Member(piece, isObjective);
    member.multiplier = members.isEmpty() ? 1 : 0;
    members.add(member);
  }

  /** Returns the step's approximate minimizer. */
  double[] step(double[] anchor, double weight) {
    slope = Vectors.scaled(-weight, anchor);
    bend = weight;
    double objectiveSize = 0;
    for (Member member : members) {
      convexify(member, anchor);
      Vectors.addTo(slope, member.multiplier, member.slope);
      bend += member.multiplier * member.bend;
      objectiveSize = Math.max(objectiveSize, member.isObjective ? member.piece.size : 0);
    }
    z = new double[reach.length];
    minimize(new double[reach.length], 0, 0);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      balanceObjective();
      for (Member member : members) {
        if (!member.isObjective
            && (member.multiplier > 0 || member.at(z, Vectors.dot(z, z) / 2) > 0)) {
          double cap = PENALTY * Math.max(objectiveSize, weight) / member.piece.size;
          member.multiplier +=
              ascend(
                  member.constant,
                  member.slope,
                  member.bend,
                  -member.multiplier,
                  Math.max(0, cap - member.multiplier));
        }
      }
    }
    return z;
  }

  /** The exact minimum over the box of the cuts' weighted sum: a bound for any multipliers. */
  double bound() {
    double[] linear = new double[reach.length];
    double value = 0;
    double curvature = 0;
    double total = 0;
    double size = 0;
    for (Member member : members) {
      double multiplier = Math.max(0, member.multiplier);
      Vectors.addTo(linear, multiplier, member.piece.slope);
      value += multiplier * member.piece.constant;
      curvature += multiplier * member.piece.bend;
      size += multiplier * member.piece.size;
      total += member.isObjective ? multiplier : 0;
    }
    for (int i = 0; i < reach.length; i++) {
      double fall = Math.abs(linear[i]);
      double distance = curvature > 0 ? Math.min(reach[i], fall / curvature) : reach[i];
      value += distance * (curvature * distance / 2 - fall);
    }
    return (value - (reach.length + CAPACITY) * Math.ulp(1.0) * size) / total;
  }

  /** The cuts and multipliers that {@link #bound} rests on. */
  List<WeightedCut> weights() {
    return members.stream()
        .filter(member -> member.multiplier > 0)
        .map(member -> new WeightedCut(member.piece.source, member.multiplier))
        .toList();
  }

  private void convexify(Member member, double[] anchor) {
    Frame.Piece piece = member.piece;
    double concave = Math.min(0, piece.bend);
    member.bend = piece.bend - concave;
    if (standIn == StandIn.SECANT) {
      member.constant = piece.constant + concave / 2;
    } else {
      member.constant = piece.constant - concave * Vectors.dot(anchor, anchor) / 2;
      member.slope = Vectors.plus(piece.slope, concave, anchor);
    }
  }

  /** Moves weight from the lowest objective cut that has any to the highest. */
  private void balanceObjective() {
    double halfSquared = Vectors.dot(z, z) / 2;
    Member high = null;
    Member low = null;
    double highest = Double.NEGATIVE_INFINITY;
    double lowest = Double.POSITIVE_INFINITY;
    for (Member member : members) {
      if (member.isObjective) {
        double value = member.at(z, halfSquared);
        if (value > highest) {
          highest = value;
          high = member;
        }
        if (value < lowest && member.multiplier > 0) {
          lowest = value;
          low = member;
        }
      }
    }
    if (high != null && low != null && highest > lowest) {
      double moved =
          ascend(
              high.constant - low.constant,
              Vectors.plus(high.slope, -1, low.slope),
              high.bend - low.bend,
              0,
              low.multiplier);
      high.multiplier += moved;
      low.multiplier -= moved;
    }
  }

  /**
   * Adds to the Lagrangian the multiple, between the limits, of one function that raises the dual
   * most. The dual's derivative is that function's value at the minimizer.
   */
  private double ascend(
      double constant, double[] direction, double curvature, double least, double most) {
    double derivative = constant + Vectors.dot(direction, z) + curvature * Vectors.dot(z, z) / 2;
    double sign = Math.signum(derivative);
    double[] gradient = Vectors.plus(direction, curvature, z);
    double limit = sign > 0 ? most : -least;
    if (sign == 0 || limit == 0) {
      return 0;
    }
    // Newton's step as if no coordinate were at a bound; when some are, it is too short.
    double near = 0;
    double atNear = sign * derivative;
    double far = Math.min(limit, atNear * bend / Vectors.dot(gradient, gradient));
    double atFar = sign * (constant + minimize(direction, curvature, sign * far));
    for (int step = 0;
        step < LINE_STEPS && atFar > 1e-3 * sign * derivative && far < limit;
        step++) {
      near = far;
      atNear = atFar;
      far = Math.min(limit, 4 * far);
      atFar = sign * (constant + minimize(direction, curvature, sign * far));
    }
    if (atFar < 0) {
      far = near + (far - near) * atNear / (atNear - atFar);
      minimize(direction, curvature, sign * far);
    }
    Vectors.addTo(slope, sign * far, direction);
    bend += sign * far * curvature;
    return sign * far;
  }

  /** Sets {@link #z} for the Lagrangian plus a multiple of a function; returns that function. */
  private double minimize(double[] direction, double curvature, double multiple) {
    double inverse = -1 / (bend + multiple * curvature);
    double value = 0;
    for (int i = 0; i < z.length; i++) {
      z[i] =
          Math.max(-reach[i], Math.min(reach[i], (slope[i] + multiple * direction[i]) * inverse));
      value += z[i] * (direction[i] + curvature * z[i] / 2);
    }
    return value;
  }

  private void dropLeastUsed() {
    Member dropped =
        Collections.min(
            members, Comparator.comparingDouble(member -> member.multiplier * member.piece.size));
    if (dropped.isObjective && dropped.multiplier > 0.5) {
      // Its weight has nowhere to go.
      dropped =
          members.stream()
              .filter(member -> !member.isObjective || member.multiplier <= 0.5)
              .findFirst()
              .orElseThrow();
    }
    members.remove(dropped);
    if (dropped.isObjective) {
      for (Member member : members) {
        member.multiplier /= member.isObjective ? 1 - dropped.multiplier : 1;
      }
    }
  }
}

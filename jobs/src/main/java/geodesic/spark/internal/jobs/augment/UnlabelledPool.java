package geodesic.spark.internal.jobs.augment;

import geodesic.spark.internal.jobs.augment.ClassMap.Membership;
import geodesic.spark.internal.jobs.augment.LabelCheck.Trust;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The unlabelled points that clearly belong to a class.
 *
 * @param ends for each class, in random order, the indexes of a labelled point and of an unlabelled
 *     one that it is nearest to
 */
record UnlabelledPool(int[][][] ends, LabelCheck check) implements Serializable {
  /** A point belongs clearly if the next class has at most nine tenths of its class's score. */
  private static final double CLEAR = 0.1;

  static UnlabelledPool of(
      ClassMap map, LabelCheck check, PointSet points, int[] unlabelled, int classes, long seed) {

    List<List<int[]>> owned = Stream.<List<int[]>>generate(ArrayList::new).limit(classes).toList();
    List<@Nullable Membership> found =
        check.trust() == Trust.NONE ? List.of() : map.byEvidence(points.at(unlabelled));
    for (int n = 0; n < found.size(); n++) {
      Membership member = found.get(n);
      if (member != null
          && member.confidence() >= CLEAR
          && (member.agrees() || check.trust() == Trust.FULL)) {
        owned.get(member.label()).add(new int[] {member.owner(), unlabelled[n]});
      }
    }
    Random random = new Random(seed);
    owned.forEach(pairs -> Collections.shuffle(pairs, random));
    return new UnlabelledPool(
        owned.stream().map(pairs -> pairs.toArray(int[][]::new)).toArray(int[][][]::new), check);
  }

  /** The number of points in it. */
  int size() {
    return Arrays.stream(ends).mapToInt(pairs -> pairs.length).sum();
  }

  /**
   * The ends for the sample of class c with the number {@code turn}. The points are taken round
   * robin.
   *
   * @return null if that sample is to lie within its class instead
   */
  int @Nullable [] draw(int c, long turn) {
    boolean isPartial = check.trust() == Trust.PARTIAL;
    if (ends[c].length == 0 || (isPartial && turn % 2 == 1)) {
      return null;
    }
    return ends[c][(int) ((isPartial ? turn / 2 : turn) % ends[c].length)];
  }
}

package geodesic.spark.internal.io.text;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Removes the words with which NumPy, PyTorch, TensorFlow, JAX and R print their numbers. */
final class PrintedValues {
  private static final Pattern DECORATION =
      Pattern.compile(
          "\\b(?:(?:np|numpy|torch|tf|jnp)\\.)?"
              + "(?:[aA]rray|[tT]ensor|DeviceArray|DenseVector|Decimal|list|c|b?float\\d+|u?int\\d+)(?=\\()"
              + "|^<tf\\.Tensor:|numpy=|(?<=\\))>$"
              + "|(?:,\\s*+)?\\b(?:dtype|device|grad_fn|requires_grad|shape|size)="
              + "(?:\\([\\d, ]*+\\)|<\\w++>|'[^']{0,40}'|[\\w.]++)(?:,(?=\\s*+(?:dtype|numpy)=))?");

  private PrintedValues() {}

  /** Turns tensor([1., 2.], device='cuda:0') into ([1., 2.]), and leaves other text as it is. */
  static String bare(String cell) {
    return cell.indexOf('(') < 0 ? cell : DECORATION.matcher(cell).replaceAll("").strip();
  }

  /** The number in tensor(0.5) or np.float32(0.5), or null if the cell is no such call. */
  static @Nullable String scalar(String cell) {
    if (!cell.endsWith(")") || !Character.isLetter(cell.charAt(0))) {
      return null;
    }
    String bare = bare(cell);
    return bare.startsWith("(") && bare.endsWith(")")
        ? bare.substring(1, bare.length() - 1).replace("'", "")
        : null;
  }
}

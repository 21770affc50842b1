package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.Role;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of a line into text.
 *
 * @param wide the UTF-16 or UTF-32 form that the file is in, if it is
 * @param codePage the character set that the user named, if any
 * @param utf8First whether lines that are valid UTF-8 are read as that
 */
public record TextDecoder(@Nullable String wide, @Nullable String codePage, boolean utf8First)
    implements Serializable {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** Characters of that code page that Western text hardly has, but other code pages lead with. */
  private static final String UNLIKELY = "\ufffd\u201a\u0192\u2020\u2021\u02c6\u02dc";

  /** A file's own marks come before the option, which for pairs is only a hint. */
  public static TextDecoder of(byte[] head, @Nullable String stated, Role role) {
    String wide = Formats.wideCharset(head);
    boolean statedWide = stated != null && stated.matches("(?i).*UTF-(16|32).*");
    boolean marked = new String(head, StandardCharsets.UTF_8).startsWith("\ufeff");
    if (wide == null && statedWide && !role.isPairs() && !marked) {
      wide = stated;
    }
    if (wide != null || marked || statedWide || (role.isPairs() && "UTF-8".equals(stated))) {
      return new TextDecoder(wide, null, true);
    }
    return new TextDecoder(null, stated, stated == null || role.isPairs());
  }

  /** The text, or null if the bytes are not in the expected character set. */
  @Nullable String decode(byte[] bytes, int length) {
    if (utf8First) {
      String text = new String(bytes, 0, length, StandardCharsets.UTF_8);
      if (text.indexOf('\ufffd') < 0 || strictly(StandardCharsets.UTF_8, bytes, length) != null) {
        return text;
      }
    }
    return codePage == null ? null : strictly(Charset.forName(codePage), bytes, length);
  }

  /**
   * Reads what is not UTF-8 as windows-1252, or gives null where that is implausible: Western words
   * have a few accented letters among plain ones, and other scripts have runs of high bytes.
   */
  @Nullable String guess(byte[] bytes, int length) {
    if (codePage != null) {
      return null;
    }
    StringBuilder text = new StringBuilder(length);
    for (int at = 0; at < length; ) {
      int from = at;
      boolean high = bytes[at] < 0;
      while (at < length && (bytes[at] < 0) == high) {
        at++;
      }
      byte[] run = Arrays.copyOfRange(bytes, from, at);
      String piece = strictly(StandardCharsets.UTF_8, run, run.length);
      if (piece == null) {
        piece = new String(run, WESTERN);
        if (run.length > 2 || piece.chars().anyMatch(c -> UNLIKELY.indexOf(c) >= 0)) {
          return null;
        }
      }
      text.append(piece);
    }
    return text.toString();
  }

  private static @Nullable String strictly(Charset charset, byte[] bytes, int length) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes, 0, length)).toString();
    } catch (CharacterCodingException e) {
      return null;
    }
  }
}

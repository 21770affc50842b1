package geodesic.spark.internal.cluster;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Objects;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;

/**
 * A value that is written by Java's serialisation even where Spark uses Kryo. Spark's Kryo cannot
 * make records or immutable lists, and it skips a class's own {@code writeObject}. Parcels are
 * equal if their values are, so they can be keys.
 */
final class Parcel<T> implements Serializable, KryoSerializable {
  private static final long serialVersionUID = 1L;

  private T value;

  Parcel(T value) {
    this.value = value;
  }

  T value() {
    return value;
  }

  @Override
  public void write(Kryo kryo, Output output) {
    try {
      // Closing this stream would close Kryo's.
      ObjectOutputStream objects = new ObjectOutputStream(output);
      objects.writeObject(value);
      objects.flush();
    } catch (IOException e) {
      throw new KryoException(e);
    }
  }

  @Override
  public void read(Kryo kryo, Input input) {
    try {
      value = Parcel.<T>readValue(input, kryo.getClassLoader());
    } catch (IOException | ClassNotFoundException e) {
      throw new KryoException(e);
    }
  }

  /** Reads one object with the given loader, which also knows the classes of a user's jars. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The writer chose the type.
  static <T> T readValue(InputStream in, ClassLoader loader)
      throws IOException, ClassNotFoundException {
    return (T) new ClassLoaderObjectInputStream(loader, in).readObject();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Parcel<?> parcel && Objects.equals(value, parcel.value);
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(value);
  }
}

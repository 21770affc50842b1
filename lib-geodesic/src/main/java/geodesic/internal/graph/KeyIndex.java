package geodesic.internal.graph;

import java.util.Arrays;

/**
 * A hash table with linear probing that numbers keys in the order in which they are added. The keys
 * are hashes already, so their low bits choose the slot. Millions of them take a quarter of the
 * memory that a boxed map would.
 */
public final class KeyIndex {
  private long[] keys;

  /** A key's number plus 1, or 0 where the slot is free. At most half are taken. */
  private int[] slots;

  private int size;

  /** An index that grows if it gets more keys than expected. */
  public KeyIndex(int expected) {
    keys = new long[Math.max(1, expected)];
    slots = new int[Integer.highestOneBit(2 * keys.length - 1) << 1];
  }

  /** The index of distinct keys, which numbers them as the array does. */
  public static KeyIndex of(long[] keys) {
    KeyIndex index = new KeyIndex(keys.length);
    for (long key : keys) {
      index.add(key);
    }
    return index;
  }

  /** A key's number, or -1. */
  public int find(long key) {
    return slots[slot(key)] - 1;
  }

  /** Returns a key's number. A key that is new gets the next free number. */
  public int add(long key) {
    int known = find(key);
    if (known >= 0) {
      return known;
    }
    if (size == keys.length) {
      grow();
    }
    keys[size++] = key;
    slots[slot(key)] = size;
    return size - 1;
  }

  public int size() {
    return size;
  }

  public long key(int number) {
    return keys[number];
  }

  private int slot(long key) {
    int mask = slots.length - 1;
    int slot = (int) key & mask;
    while (slots[slot] != 0 && keys[slots[slot] - 1] != key) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    keys = Arrays.copyOf(keys, 2 * size);
    slots = new int[2 * slots.length];
    for (int number = 0; number < size; number++) {
      slots[slot(keys[number])] = number + 1;
    }
  }
}

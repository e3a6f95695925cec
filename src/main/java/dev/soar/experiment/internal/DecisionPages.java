package dev.soar.experiment.internal;

import dev.soar.policy.internal.ByteReader;
import dev.soar.policy.internal.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Open decisions by round.
 *
 * <p>Consecutive rounds share a page, and the newest page lives in the experiment's header, so a
 * decision that is answered promptly never costs a row. Older pages are rows, of which only the one
 * last used is on the heap: memory does not grow with the number of open decisions.
 */
final class DecisionPages {
  /** Larger pages mean fewer rows, but more bytes written for each event. */
  private static final int ROUNDS_PER_PAGE = 16;

  private final Rows rows;
  private final DecisionCodec codec;
  private Page newest = new Page(0);
  private @Nullable Page older;

  DecisionPages(Rows rows, DecisionCodec codec) {
    this.rows = rows;
    this.codec = codec;
  }

  /** Adds a decision, whose round is later than any before it. */
  void add(Decision decision) {
    long number = decision.round() / ROUNDS_PER_PAGE;
    if (number != newest.number) {
      if (newest.size > 0) {
        flushOlder();
        newest.changed = true;
        older = newest;
      }
      newest = new Page(number);
    }
    newest.put(decision);
  }

  @Nullable Decision get(long round) {
    return page(round / ROUNDS_PER_PAGE).decisions[(int) (round % ROUNDS_PER_PAGE)];
  }

  void remove(long round) {
    Page page = page(round / ROUNDS_PER_PAGE);
    page.decisions[(int) (round % ROUNDS_PER_PAGE)] = null;
    page.size--;
    page.changed = true;
  }

  /** The open decision with the least round that is not below this one. */
  @Nullable Decision firstFrom(long round) {
    long number = round / ROUNDS_PER_PAGE;
    // The next page is tried by its key before any scan, which costs far more.
    for (long near = number; near <= number + 1 && near < newest.number; near++) {
      Decision first = page(near).firstFrom(round);
      if (first != null) {
        return first;
      }
    }
    long next = newest.number;
    if (number + 2 < next) {
      flushOlder();
      for (Rows.Row row : rows.scan(Table.OPEN_DECISIONS.key(number + 2), 1)) {
        next = Math.min(next, Table.numberOf(row.key()));
      }
    }
    return page(next).firstFrom(round);
  }

  int inHeader() {
    return newest.size;
  }

  void save(ByteWriter header) {
    flushOlder();
    header.writeLong(newest.number);
    write(newest, header);
  }

  void load(ByteReader header) {
    newest = new Page(header.readLong());
    read(newest, header);
    // At least once, a crash can leave rows for rounds that the header has yet to reach.
    for (Rows.Row ahead : rows.scan(Table.OPEN_DECISIONS.key(newest.number), Integer.MAX_VALUE)) {
      rows.delete(ahead.key());
    }
  }

  private Page page(long number) {
    if (number == newest.number) {
      return newest;
    }
    if (older == null || older.number != number) {
      flushOlder();
      older = new Page(number);
      byte[] value = rows.get(Table.OPEN_DECISIONS.key(number));
      if (value != null) {
        read(older, new ByteReader(value));
        older.stored = true;
      }
    }
    return older;
  }

  private void flushOlder() {
    Page page = older;
    if (page == null || !page.changed) {
      return;
    }
    if (page.size > 0) {
      ByteWriter out = new ByteWriter();
      write(page, out);
      rows.put(Table.OPEN_DECISIONS.key(page.number), out.finish());
    } else if (page.stored) {
      rows.delete(Table.OPEN_DECISIONS.key(page.number));
    }
    page.stored = page.size > 0;
    page.changed = false;
  }

  private void write(Page page, ByteWriter out) {
    out.writeInt(page.size);
    for (Decision decision : page.decisions) {
      if (decision != null) {
        codec.write(decision, out);
      }
    }
  }

  private void read(Page page, ByteReader in) {
    for (int left = in.readInt(); left > 0; left--) {
      page.put(codec.read(in));
    }
  }

  private static final class Page {
    final long number;
    final @Nullable Decision[] decisions = new Decision[ROUNDS_PER_PAGE];
    int size;
    boolean stored;
    boolean changed;

    Page(long number) {
      this.number = number;
    }

    void put(Decision decision) {
      decisions[(int) (decision.round() % ROUNDS_PER_PAGE)] = decision;
      size++;
    }

    @Nullable Decision firstFrom(long round) {
      for (Decision decision : decisions) {
        if (decision != null && decision.round() >= round) {
          return decision;
        }
      }
      return null;
    }
  }
}

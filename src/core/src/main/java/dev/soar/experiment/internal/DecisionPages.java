package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import org.jspecify.annotations.Nullable;

/**
 * Open decisions by round.
 *
 * <p>Consecutive rounds share a page, and the newest page lives in the experiment's header, so a
 * decision that is answered promptly never costs a row. Older pages are rows, of which only the one
 * last used is on the heap: memory does not grow with the number of open decisions. The header also
 * says which of that page's decisions have closed, so rewards that come in order write a page once.
 *
 * <pre>
 * in the header = the newest page's number long, page,
 *                 a bit for each closed decision int, then if any their page's number long
 * page          = list of decisions, as DecisionCodec
 * </pre>
 */
final class DecisionPages {
  /** Larger pages mean fewer rows, but more bytes written for each event. */
  private static final int ROUNDS_PER_PAGE = 16;

  private final Rows rows;
  private final DecisionCodec codec;
  private Page newest = new Page(0);
  private @Nullable Page older;
  private boolean rowsMayLieAhead;

  DecisionPages(Rows rows, DecisionCodec codec) {
    this.rows = rows;
    this.codec = codec;
  }

  /** Adds a decision, whose round is later than any before it. */
  void add(Decision decision) {
    long number = decision.round() / ROUNDS_PER_PAGE;
    if (number != newest.number) {
      if (rowsMayLieAhead) {
        dropRowsAhead();
      }
      if (newest.size > 0) {
        store(newest);
        older = older == null || older.size == 0 ? newest : older;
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
    page.remove((int) (round % ROUNDS_PER_PAGE));
    if (page != newest && page.size == 0) {
      store(page);
    }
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
      for (Rows.Row row : rows.scan(Table.OPEN_DECISIONS.key(number + 2), 1)) {
        next = Math.min(next, Table.numberOf(row.key()));
      }
    }
    return page(next).firstFrom(round);
  }

  int inHeader() {
    return newest.size;
  }

  long footprint() {
    return newest.footprint() + (older == null ? 0 : older.footprint());
  }

  void save(ByteWriter header) {
    header.writeLong(newest.number);
    write(newest, header);
    Page page = older;
    header.writeInt(page == null ? 0 : page.closed);
    if (page != null && page.closed != 0) {
      header.writeLong(page.number);
    }
  }

  void load(ByteReader header) {
    newest = new Page(header.readLong());
    read(newest, header);
    int closed = header.readInt();
    if (closed != 0) {
      long first = header.readLong() * ROUNDS_PER_PAGE;
      for (int place = 0; place < ROUNDS_PER_PAGE; place++) {
        if ((closed >> place & 1) != 0 && get(first + place) != null) {
          remove(first + place);
        }
      }
    }
    rowsMayLieAhead = true;
  }

  /** At least once, a crash can leave rows for rounds that the header has yet to reach. */
  private void dropRowsAhead() {
    for (Rows.Row ahead : rows.scan(Table.OPEN_DECISIONS.key(newest.number), Integer.MAX_VALUE)) {
      rows.delete(ahead.key());
    }
    rowsMayLieAhead = false;
  }

  private Page page(long number) {
    if (number == newest.number) {
      return newest;
    }
    if (older == null || older.number != number) {
      if (older != null && older.closed != 0) {
        store(older);
      }
      older = new Page(number);
      byte[] value = rows.get(Table.OPEN_DECISIONS.key(number));
      if (value != null) {
        read(older, new ByteReader(value));
      }
    }
    return older;
  }

  private void store(Page page) {
    if (page.size > 0) {
      ByteWriter out = new ByteWriter();
      write(page, out);
      rows.put(Table.OPEN_DECISIONS.key(page.number), out.finish());
    } else {
      rows.delete(Table.OPEN_DECISIONS.key(page.number));
    }
    page.closed = 0;
  }

  private void write(Page page, ByteWriter out) {
    out.writeInt(page.size);
    for (int place = 0; place < ROUNDS_PER_PAGE; place++) {
      Decision decision = page.decisions[place];
      if (decision != null && page.size == 1) {
        codec.write(decision, out);
      } else if (decision != null) {
        out.writeContentOf(page.encoded(place, decision, codec));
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
    private byte @Nullable [][] encoded;

    /** A bit for each decision that has closed since the page was stored. */
    int closed;

    Page(long number) {
      this.number = number;
    }

    void put(Decision decision) {
      decisions[(int) (decision.round() % ROUNDS_PER_PAGE)] = decision;
      size++;
    }

    /** The newest page is written with every event, so its decisions are encoded only once. */
    byte[] encoded(int place, Decision decision, DecisionCodec codec) {
      encoded = encoded == null ? new byte[ROUNDS_PER_PAGE][] : encoded;
      if (encoded[place] == null) {
        ByteWriter out = new ByteWriter();
        codec.write(decision, out);
        encoded[place] = out.finish();
      }
      return encoded[place];
    }

    void remove(int place) {
      decisions[place] = null;
      size--;
      closed |= 1 << place;
    }

    long footprint() {
      long bytes = 0;
      for (Decision decision : decisions) {
        bytes += decision == null ? 0 : decision.footprint();
      }
      return bytes;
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

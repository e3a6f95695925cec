package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of an {@link Event}.
 *
 * <pre>
 * define  = 0, as DefinitionCodec
 * delete  = 1, experiment string
 * request = 2, experiment string, requestId string, eligible arms, eligible sources, unit string?, [TRACE], [CONTEXT]
 * reward  = 3, experiment string, decisionId string?, arm string?, source string?,
 *           count long, mean double, variance double, batch string?, sequence long,
 *           [REWARD_TAGS: unit string?, metric string?, eventId string?, meant boolean], [READING_TIME], [CONTEXT], [PREFERENCE]
 * exposure = 4, experiment string, unit string, arm string, source string?, probability double?
 * withdraw = a request, with the section WITHDRAWAL
 * eligible = narrowed boolean, then if so a list of string
 * </pre>
 */
public final class EventCodec {
  private static final int DEFINE = 0;
  private static final int DELETE = 1;
  private static final int REQUEST = 2;
  private static final int REWARD = 3;
  private static final int EXPOSURE = 4;

  private EventCodec() {}

  public static void write(Event event, ByteWriter out) {
    if (event instanceof Event.Reward reward) {
      out.writeInt(REWARD);
      out.writeString(reward.experiment());
      out.writeOptionalString(reward.decisionId());
      out.writeOptionalString(reward.arm());
      out.writeOptionalString(reward.source());
      out.writeLong(reward.readings().count());
      out.writeDouble(reward.readings().mean());
      out.writeDouble(reward.readings().variance());
      out.writeOptionalString(reward.batch());
      out.writeLong(reward.sequence());
      reward.context().write(out);
      reward.preference().write(out);
      Event.Tags tags = reward.tags();
      Long time = tags.time();
      if (time != null) {
        out.writeSection(Section.READING_TIME, content -> content.writeLong(time));
      }
      if (!tags.at(null).equals(Event.Tags.NONE)) {
        out.writeSection(
            Section.REWARD_TAGS,
            more -> {
              more.writeOptionalString(tags.unit());
              more.writeOptionalString(tags.metric());
              more.writeOptionalString(tags.eventId());
              more.writeBoolean(tags.meant());
            });
      }
    } else if (event instanceof Event.Exposure exposure) {
      out.writeInt(EXPOSURE);
      out.writeString(exposure.experiment());
      out.writeString(exposure.unit());
      out.writeString(exposure.arm());
      out.writeOptionalString(exposure.source());
      out.writeOptionalDouble(exposure.probability());
    } else if (event instanceof Event.Request request) {
      out.writeInt(REQUEST);
      out.writeString(request.experiment());
      out.writeString(request.requestId());
      writeNames(request.eligibleArms(), out);
      writeNames(request.eligibleSources(), out);
      out.writeOptionalString(request.unit());
      request.context().write(out);
      String trace = request.trace();
      if (trace != null) {
        out.writeSection(Section.TRACE, content -> content.writeString(trace));
      }
    } else if (event instanceof Event.Withdraw withdraw) {
      // A release that does not know the section takes it for a retry, which does no harm.
      write(new Event.Request(withdraw.experiment(), withdraw.requestId(), null, null, null), out);
      out.writeSection(Section.WITHDRAWAL, content -> {});
    } else if (event instanceof Event.Define define) {
      out.writeInt(DEFINE);
      DefinitionCodec.write(define.definition(), out);
    } else {
      out.writeInt(DELETE);
      out.writeString(event.experiment());
    }
  }

  public static Event read(ByteReader in) {
    int tag = in.readInt();
    return switch (tag) {
      case DEFINE -> new Event.Define(DefinitionCodec.read(in));
      case DELETE -> new Event.Delete(in.readString());
      case REQUEST -> readRequest(in);
      case REWARD ->
          new Event.Reward(
              in.readString(),
              in.readOptionalString(),
              in.readOptionalString(),
              in.readOptionalString(),
              new Readings(in.readLong(), in.readDouble(), in.readDouble()),
              in.readOptionalString(),
              in.readLong(),
              Objects.requireNonNullElse(
                      in.readSection(
                          Section.REWARD_TAGS,
                          more ->
                              new Event.Tags(
                                  more.readOptionalString(),
                                  more.readOptionalString(),
                                  more.readOptionalString(),
                                  more.readBoolean(),
                                  null)),
                      Event.Tags.NONE)
                  .at(in.readSection(Section.READING_TIME, ByteReader::readLong)),
              SentContext.read(in),
              Preference.read(in));
      case EXPOSURE ->
          new Event.Exposure(
              in.readString(),
              in.readString(),
              in.readString(),
              in.readOptionalString(),
              in.readOptionalDouble());
      default -> throw new IllegalStateException("a stored event has the unknown tag " + tag);
    };
  }

  private static Event readRequest(ByteReader in) {
    var request =
        new Event.Request(
            in.readString(),
            in.readString(),
            readNames(in),
            readNames(in),
            in.readOptionalString());
    return in.readSection(Section.WITHDRAWAL) == null
        ? request
            .traced(in.readSection(Section.TRACE, ByteReader::readString))
            .with(SentContext.read(in))
        : new Event.Withdraw(request.experiment(), request.requestId());
  }

  private static void writeNames(@Nullable List<String> names, ByteWriter out) {
    out.writeBoolean(names != null);
    if (names != null) {
      out.writeList(names, out::writeString);
    }
  }

  private static @Nullable List<String> readNames(ByteReader in) {
    return in.readBoolean() ? in.readList(in::readString) : null;
  }
}

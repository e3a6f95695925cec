package dev.soar.bandit;

import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.SentContext;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Narrows one decision. Each method returns this request. */
public final class Request {
  private @Nullable String unit;
  private @Nullable List<String> eligibleArms;
  private @Nullable List<String> eligibleSources;

  private SentContext context = SentContext.NONE;

  /** A request with no unit, for which every arm and source is eligible. */
  public Request() {}

  /** The user or device, which then keeps its arm. */
  public Request unit(String name) {
    unit = name;
    return this;
  }

  public Request eligibleArms(List<String> names) {
    eligibleArms = List.copyOf(names);
    return this;
  }

  public Request eligibleSources(List<String> names) {
    eligibleSources = List.copyOf(names);
    return this;
  }

  /**
   * What {@code soar-contextual} decides by: text, numbers, booleans, and lists and maps of those.
   */
  public Request context(Map<String, ?> fields) {
    context = SentContext.of(fields);
    return this;
  }

  Event.Request event() {
    Event.Request request =
        new Event.Request(Settings.ID, Event.Request.NO_ID, eligibleArms, eligibleSources, unit);
    request.checkContent();
    return request.with(context);
  }
}

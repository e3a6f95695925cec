package dev.soar.files.internal;

import java.util.Set;

/**
 * The words by which headings are known, in lower case and without punctuation. A word is only
 * evidence: the classes that use one also look at the cells under it.
 */
enum Vocabulary {
  /** The usual words for each role, which win over the less usual ones below. */
  ARM("movie film item variant option video stimulus product"),
  SOURCE("user rater sensor annotator worker judge viewer reviewer channel"),
  REWARD("rating score value reading"),

  /** The arms of an A/B test, where each user sees just one. */
  TREATMENT(
      """
      variant variation version treatment condition group bucket cohort testgroup abgroup
      experimentgroup treatmentgroup variante"""),
  OTHER_ARM(
      """
      task clip sample title book isbn asin sku song track album artist game joke wine beer coffee
      tea dish food recipe flavour flavor brand restaurant hotel model system algorithm method
      design layout headline subjectline creative ad banner campaign offer page image photo picture
      word pair wordpair sentence document essay article paper proposal submission project
      candidate contestant alternative choice action site location place plot show anime course
      produkt artikel"""),
  PERSON(
      """
      participant respondent response subject taster panelist panellist panel listener assessor evaluator
      grader scorer observer voter critic audience expert referee performer subj juror marker labeler labeller coder
      interviewer tester reader person student member employee guest diner customer email
      emailaddress yourname username who teilnehmer bewerter"""),
  DEVICE("sensor channel device probe instrument meter gauge station logger node lab"),

  /** Who or what is assigned an arm, which is not a source. */
  UNIT("visitor session uid uuid client account player cookie unit patient visit anonymous order"),
  OUTCOME(
      """
      reward rating score value reading label grade points stars answer result outcome vote liking
      measurement judgement judgment quality converted conversion clicked click purchased purchase
      retained retention success signup signedup subscribed bought bewertung wert note"""),
  MONEY("revenue amount sales spend spent profit gmv earnings payout"),

  /** How many readings a row stands for. */
  COUNT(
      """
      count n freq frequency samples samplesize observations obs nobs readings occurrences cnt
      anzahl"""),

  /** These may count a row's readings, or be a fact about it. */
  WEIGHT("weight weights times tally"),
  TRIALS(
      """
      visitors visits users sessions impressions views pageviews trials exposures exposed sent sends
      recipients delivered participants attempts shown pulls plays votes ratings responses reviews
      customers subjects patients besucher"""),
  SUCCESSES(
      """
      conversions converted converters clicks clicked successes success signups purchases purchasers
      buyers orders wins opens opened installs subscriptions leads registrations bookings"""),
  FAILURES("failures failure losses misses notconverted nonconverted nonconversions noclicks"),
  MEAN("mean average avg mos aov arpu mittelwert moyenne durchschnitt"),
  RATE("rate ctr cvr cr proportion share percent percentage pct"),
  VARIANCE("variance var"),
  DEVIATION("sd std stdev stddev dev deviation sigma"),
  STANDARD_ERROR("se sem stderr error err"),

  /** What a spreadsheet works out from the ratings. */
  STATISTIC(
      """
      total totals grandtotal sum subtotal overall median mode range count ci lower upper margin
      gesamt summe"""),

  /** These are also people's names. */
  EXTREME("max min maximum minimum highest lowest"),

  /** A fact about a row, and no rating. */
  ATTRIBUTE(
      """
      id index sn pos position no nr num number row rank order age old gender sex year born birth zip zipcode
      postcode phone income price cost budget runtime length duration progress finished timestamp
      date experience tenure latitude longitude"""),

  /** Words that may stand beside those of a statistic or an attribute. */
  FILLER(
      """
      score scores rating value values of in per the all grand standard weighted what is your how
      are you years yrs seconds minutes rater raters user participant respondent judges item release
      code unique start end 95 cumulative cumul cum accumulated running ytd mtd"""),

  /** Says that a row's figure includes those of the rows before it. */
  CUMULATIVE("cumulative cumul cum cumsum accumulated ytd mtd"),

  /** Heads a column that says what each row's value measures. */
  QUANTITY(
      """
      metric metrics measure measurement parameter param variable quantity indicator kpi analyte
      characteristic"""),

  /** What stands in such a column, besides the outcomes. */
  MEASURED(
      """
      temperature temp humidity pressure oxygen ph turbidity conductivity salinity voltage current
      power speed latency duration errors cpu memory battery co2 pm25 pm10 height weight"""),
  TIME(
      "time timestamp date datetime ts utc epoch day week elapsed seconds minutes millis t zeit datum"),

  /** What a logger says of itself. */
  HOUSEKEEPING(
      """
      firmware fw ver version hardware rssi snr lqi wifi uptime battery batt battv bat vbat record rec
      recno index id seq sequence counter serial mac mem heap adc lat lon latitude longitude status
      flag qc ptemp""");

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> words;

  Vocabulary(String words) {
    this.words = Set.of(words.split("\\s+"));
  }

  boolean has(String word) {
    return words.contains(word);
  }

  static boolean anyHas(String word, Vocabulary... vocabularies) {
    for (Vocabulary vocabulary : vocabularies) {
      if (vocabulary.has(word)) {
        return true;
      }
    }
    return false;
  }
}

package dev.soar.streams;

/** The same properties on many more seeds. */
class ExtremesSlowIT extends ExtremesTest {
  @Override
  int seeds() {
    return 400;
  }
}

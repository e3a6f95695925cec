package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PairLayoutTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "worker,left,right,label\nann,x,y,x\nbo,y,z,z\nbo,z,x,tie\n",
        "Label;Right;Left;Worker\r\nx;y;x;ann\r\nz;z;y;bo\r\nDraw;x;z;bo",
        "worker,left,right,label\nann,x,y,left\nbo,y,z,RIGHT\nbo,z,x,=\nbo,z,y,\nann,x,x,left\n",
        "question_id,model_a,model_b,winner,judge,turn\n81,x,y,model_a,ann,1\n81,y,z,model_b,bo,2\n82,z,x,tie (bothbad),bo,1\n",
        "Model A\tModel B\tWinner\tJudge\nx\ty\tA\tann\ny\tz\tB\tbo\nz\tx\ttie\tbo\n",
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie,judge\nx,y,1,0,0,ann\ny,z,0,1,0,bo\nz,x,0,0,1,bo\n",
        "worker,left,right,label\nann,x,y,L\nbo,y,z,R\nbo,z,x,tie\n",
        "annotator,generator_1,generator_2,preference\nann,x,y,1\nbo,y,z,2\nbo,z,x,1.5\n",
        "model_a,model_b,winner,judge_model\nx,y,x,ann\ny,z,z,bo\nz,x,tie,bo\n",
        "arm,against,source,value\nx,y,ann,1\ny,z,bo,0\nz,x,bo,0.5\n",
        """
    {"model_a": "x", "model_b": "y", "winner": "model_a", "judge": "ann"}
    {"model_a": "y", "model_b": "z", "winner": "model_b", "judge": "bo"}
    {"model_a": "z", "model_b": "x", "winner": "tie", "judge": "bo"}
    """
      })
  void shouldReadTheUsualTablesAlike(String text) throws IOException {
    assertThat(read(text)).containsExactly("x|y|ann|1.0", "y|z|bo|0.0", "z|x|bo|0.5");
  }

  @Test
  void shouldTakeANumberForTheArmThatItNamesAndNotForASide() throws IOException {
    assertThat(read("worker,left,right,label\n7,2,1,1\n8,1,2,1\n8,2,1,2\n8,1,3,3\n"))
        .containsExactly("2|1|7|0.0", "1|2|8|1.0", "2|1|8|1.0", "1|3|8|0.0");
  }

  @Test
  void shouldTakeANumberForASideWhereItNamesNeitherArm() throws IOException {
    assertThat(read("worker,left,right,label\nann,6,5,1\nbo,5,4,2\nbo,4,6,2\n"))
        .containsExactly("6|5|ann|1.0", "5|4|bo|0.0", "4|6|bo|0.0");
  }

  @Test
  void shouldNotTakeATableWithTheWinnerFirstForALean() throws IOException {
    List<String> rows =
        read("model_a,model_b,winner,judge\n" + "x,y,model_a,ann\ny,z,model_a,ann\n".repeat(10));

    assertThat(rows).containsOnly("x|y|ann|1.0", "y|x|ann|0.0", "y|z|ann|1.0", "z|y|ann|0.0");
    assertThat(notes).anyMatch(note -> note.contains("never loses"));
  }

  @Test
  void shouldSayWhatItLeftOut() throws IOException {
    assertThat(read("left,right,label\nx,y,x\nx,y,\ny,y,y\n")).containsExactly("x|y|default|1.0");
    assertThat(String.join("\n", notes)).contains("for want of a verdict", "compared with itself");
  }

  @Test
  void shouldPutAWinnerFirstOnlyHalfTheTimeWhereTheOrderIsLost() throws IOException {
    assertThat(read("winner,loser\nx,y\nx,y\n"))
        .containsExactlyInAnyOrder("x|y|default|1.0", "y|x|default|0.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "winner,loser,count\nx,y,90\n",
        "winner,loser,wins\nx,y,90\n",
        "chosen,rejected\nx,y\nx,y\n"
      })
  void shouldGiveCountedWinsAndChosenAnswersBothOrders(String text) throws IOException {
    assertThat(read(text)).containsExactlyInAnyOrder("x|y|default|1.0", "y|x|default|0.0");
  }

  @Test
  void shouldNameTheFlagForAColumnThatMayBeACount() throws IOException {
    read("winner,loser,anzahl\nx,y,90\ny,x,4\n");

    assertThat(String.join("\n", notes)).contains("anzahl", "--count-column");
  }

  @Test
  void shouldTakeAWinnerAndALoserWhoAreMarkedAsTiedForATie() throws IOException {
    assertThat(read("winner,loser,is_tie\nx,y,true\nx,y,true\nz,y,false\nz,y,\n"))
        .containsExactlyInAnyOrder(
            "x|y|default|0.5", "y|x|default|0.5", "z|y|default|1.0", "y|z|default|0.0");
  }

  @Test
  void shouldTakeADrawInAnyColumnForATie() throws IOException {
    assertThat(read("winner,loser,result\nx,y,Draw\nx,y,draw\nz,y,win\nz,y,win\n"))
        .containsExactlyInAnyOrder(
            "x|y|default|0.5", "y|x|default|0.5", "z|y|default|1.0", "y|z|default|0.0");
  }

  @Test
  void shouldRankTheModelsOfChosenAndRejectedAnswers() throws IOException {
    assertThat(read("chosen,rejected,chosen_model,rejected_model\nyes,no,x,y\nhi,go,x,y\n"))
        .containsExactlyInAnyOrder("x|y|default|1.0", "y|x|default|0.0");
  }

  @Test
  void shouldCountAColumnOfLosersAgainstThem() throws IOException {
    Path file =
        Files.writeString(folder.resolve("lost.csv"), "model_a,model_b,loser\nx,y,x\nx,y,y\n");

    Ratings read =
        RatingsFile.read(
            file,
            ReadOptions.guessing(notes::add)
                .quietlyWith(Flags.NONE.with(Flag.REWARD_COLUMN, "loser")));

    assertThat(read.rows()).map(Rating::reward).containsExactly(0.0, 1.0);
  }

  @Test
  void shouldSayThatAMatrixOfWinsIsNotReadAsOne() throws IOException {
    read(",x,y,z\nx,0,7,9\ny,3,0,6\nz,1,4,0\n");

    assertThat(notes).anyMatch(note -> note.contains("matrix of wins"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "worker,left,right,label;ann,x,y,x;bo,y,z,w;bo,x,z,z | line 3",
        "worker,left,right,label;ann,x,y,1;bo,y,z,0 | do not say which side won",
        "worker,left,right,label;ann,11,12,1;bo,12,13,0 | do not say which side won",
        "worker,left,right,label;ann,2,1,1;bo,1,2,1;bo,2,1,2 | the arm that won or the side",
        "model_a,model_b,winner;B,A,A;A,B,A | the arm that won or the side",
        "model_a,model_b,loser,judge;x,y,x,ann;y,z,z,bo | --reward-column loser",
        "model_a,model_b,pick,value;x,y,B,0.7;y,z,A,0.9 | --reward-column pick",
        "system1,system2,score,rater;x,y,1,ann;y,z,0,bo | do not say which side won",
        "model_a,model_b,value;x,y,0.7;y,z,0.2 | do not say which side won",
        "left,right,score;x,y,1;y,z,-1;z,x,-1 | the signs under",
        "model,opponent,win_rate;x,y,0.5;x,z,0.2;x,w,0.3;y,z,0.1;y,w,0.4;z,w,0.6 | --against-column opponent",
        "winner,loser,tie;x,y,0;x,z,3 | for a tie",
        "model_a,model_b,winner_model_a,winner_model_b;x,y,1,1;x,z,0,1 | just one of"
      })
  void shouldRefuseAVerdictThatIsInDoubt(String lines, String cause) {
    assertThatThrownBy(() -> read(lines.replace(';', '\n'))).hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "worker,left,right,label\nann,x,y,\nbo,y,z,\n",
        "worker,left,right,label\nann,x,y,NA\nbo,y,z,NA\n",
        "worker,left,right,label\n7,1,2,\n8,2,3,\n",
        "model_a,model_b,winner,judge\nx,y,,ann\ny,z,,bo\n",
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie\nx,y,,,\ny,z,,,\n",
        "arm,against,source,value\nx,y,ann,\ny,z,bo,\n"
      })
  void shouldSayThatNoRowHasAVerdict(String text) {
    assertThatThrownBy(() -> read(text)).hasMessageContaining("no row has a verdict under");
  }

  private List<String> read(String text) throws IOException {
    return RatingsFile.read(
            Files.writeString(folder.resolve("votes.csv"), text), ReadOptions.guessing(notes::add))
        .rows()
        .stream()
        .map(it -> it.arm() + "|" + it.against() + "|" + it.source() + "|" + it.reward())
        .toList();
  }
}

# Tables, and how each is read. "arms" has each arm's name, readings and mean. A table with
# "answer" must first be refused with a question that offers those flags.

- file: ab-summary.csv
  text: |
    variant,visitors,conversions
    A,1000,120
    B,2000,100
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: ab-count-per-value.csv
  text: |
    arm,source,reward,count
    A,web,1,120
    A,web,0,880
    B,web,1,100
    B,web,0,1900
  arms: A 1000 0.12, B 2000 0.05
  sources: web

- file: ab-mean-count.csv
  text: |
    arm,source,value,count,variance
    A,web,0.12,1000,0.1057
    B,web,0.05,2000,0.0475
  arms: A 1000 0.12, B 2000 0.05
  sources: web

- file: table.csv
  text: |
    metric,A,B
    Visitors,"1,000","2,000"
    Conversions,120,100
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    variant,successes,failures
    A,120,880
    B,100,1900
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    variant,users,conversion rate
    A,1000,12%
    B,2000,5%
  arms: A 1000 0.12, B 2000 0.05
  sources: default
  note: share of readings

- file: table.csv
  text: |
    variant,converted,users
    A,1,120
    A,0,880
    B,1,100
    B,0,1900
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    Headline;Clicks;Impressions;CTR
    Big news;1.200;40.000;3%
    Small news;300;20.000;1,5%
    Total;1.500;60.000;2,5%
  arms: Big news 40000 0.03, Small news 20000 0.015
  sources: default
  note: line 4

- file: table.csv
  text: |
    item,stars,freq
    A,5,10
    A,4,3
    B,1,7
    B,2,1
  arms: A 13 4.769, B 8 1.125
  sources: default

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,web,1000,120
    B,web,2000,100
    A,app,100,12
    B,app,200,12
  arms: A 1100 0.12, B 2200 0.05091
  sources: web, app

- file: table.csv
  text: |
    arm,source,reward,n
    A,web,4.5,120
    B,web,3.5,80
  arms: A 120 4.5, B 80 3.5
  sources: web
  note: standard deviation

- file: table.csv
  text: |
    kind,shown_to,tapped
    A,1000,120
    B,2000,100
  answer: --arm-column kind --source-column none --count-column shown_to --sum-column tapped
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    variant,visitors,conversions,revenue
    A,1000,120,500.5
    B,2000,100,700
  answer: --arm-column variant --source-column none --count-column visitors --sum-column conversions
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: ab-per-user.csv
  text: |
    user_id,variant,converted
    1,A,1
    2,B,0
    3,A,0
    4,B,1
  arms: A 2 0.5, B 2 0.5
  sources: default
  note: user_id

- file: ab-yes-no.csv
  text: |
    variant,value
    A,yes
    B,no
    A,no
  arms: A 2 0.5, B 1 0
  sources: default

- file: table.csv
  text: |
    group,clicked
    A,Y
    B,N
    A,N
  arms: A 2 0.5, B 1 0
  sources: default

- file: table.csv
  text: |
    purchased;country;bucket;visitor
    TRUE;de;x;v1
    FALSE;fr;y;v2
    FALSE;de;x;v3
  arms: x 2 0.5, y 1 0
  sources: default
  note: country

- file: ab-per-user-metrics.csv
  text: |
    userid,version,rounds_played,retained
    1,A,3,FALSE
    2,B,38,TRUE
    3,A,12,TRUE
  answer: --arm-column version --reward-column retained
  arms: A 2 0.5, B 1 1
  sources: default

- file: table.csv
  text: |
    uid,cell,minutes_played,levels
    a1,X,3,1
    a2,Y,38,2
    a3,X,12,2
  answer: --arm-column cell --source-column none --reward-column levels
  arms: X 2 1.5, Y 1 2
  sources: default

- file: crowdkit.csv
  text: |
    task,worker,label
    1,10,5
    2,10,1
    1,11,4
    2,11,2
  arms: "1 2 4.5, 2 2 1.5"
  sources: "10, 11"

- file: crowdkit-once.csv
  text: |
    task,worker,label
    1,10,5
    2,11,1
    3,12,4
  arms: "1 1 5, 2 1 1, 3 1 4"
  sources: "10, 11, 12"

- file: long-unknown-names.csv
  text: |
    clip,listener_no,grade
    A,101,5
    B,102,1
    C,103,4
  arms: A 1 5, B 1 1, C 1 4
  sources: "101, 102, 103"

- file: table.csv
  text: |
    foo,bar,baz
    A,101,5
    B,102,1
    C,103,4
  answer: --arm-column foo --source-column bar --reward-column baz
  arms: A 1 5, B 1 1, C 1 4
  sources: "101, 102, 103"

- file: table.csv
  text: |
    track,who_ref,hmm
    A,7,5
    B,8,1
    C,9,4
  arms: A 1 5, B 1 1, C 1 4
  sources: "7, 8, 9"

- file: forms-labels.csv
  text: |
    rater,Soup,Salad
    ann,5 - Excellent,1 - Poor
    bo,4,2
  arms: Soup 2 4.5, Salad 2 1.5
  sources: ann, bo

- file: spaces.txt
  text: |
    arm source reward
    A ann 5
    B ann 1
  arms: A 1 5, B 1 1
  sources: ann

- file: hash-header.csv
  text: |
    # arm,source,reward
    A,ann,5
    B,ann,1
  arms: A 1 5, B 1 1
  sources: ann

- file: table.txt
  text: |
    # arm source reward
    A  ann   5
    "B b"  ann  1
  arms: A 1 5, B b 1 1
  sources: ann

- file: r-rownames.csv
  text: |
    ann,bo,cy
    A,5,4,5
    B,1,2,1
  arms: A 3 4.667, B 3 1.333
  sources: ann, bo, cy

- file: table.csv
  text: |
    "item" "rater" "score"
    "1" "A" "ann" 5
    "2" "B" "ann" 1
  arms: A 1 5, B 1 1
  sources: ann

- file: ratings.jsonl
  text: |
    {"arm":"A","source":"ann","reward":5}
    {"arm":"B","source":"ann","reward":1}
  arms: A 1 5, B 1 1
  sources: ann

- file: table.json
  text: |
    [{"item":{"id":"A"},"user":"ann","score":"5"},{"item":{"id":"B"},"user":"ann","score":true}]
  arms: A 1 5, B 1 1
  sources: ann

- file: table.ndjson
  text: |
    {"variant":"A","converted":true,"user_id":1}
    {"variant":"B","converted":false,"user_id":2,"tags":["x"]}
    {"variant":"B","converted":false,"user_id":3}
  arms: A 1 1, B 2 0
  sources: default

- file: u.data
  text: |
    7	21	3	880000001
    8	22	4	880000002
    7	22	5	880000003
  arms: "21 1 3, 22 2 4.5"
  sources: "7, 8"
  note: MovieLens

- file: u.data
  text: |
    7	21	3	880000001
    8	22	4	880000002
    7	22	5	880000003
  flags: --arm-column 1 --source-column 2 --reward-column 3
  arms: "7 2 4, 8 1 4"
  sources: "21, 22"

- file: ratings.dat
  text: |
    7::21::3::880000001
    8::22::4::880000002
  arms: "21 1 3, 22 1 4"
  sources: "7, 8"
  note: MovieLens

- file: table.csv
  text: |
    u1,A,5
    u2,A,4
    u1,B,1
  answer: --arm-column 2 --source-column 1 --reward-column 3
  arms: A 2 4.5, B 1 1
  sources: u1, u2

- file: participant.csv
  text: |
    Participant,Soup,Salad
    P1,5,1
    P2,4,2
    P3,5,2
  arms: Soup 3 4.667, Salad 3 1.667
  sources: P1, P2, P3

- file: table.csv
  text: |
    Respondent ID;Gender;Coffee;Tea;Wine
    101;f;5;1;3
    102;m;4;2;3
    103;f;5;2;1
  arms: Coffee 3 4.667, Tea 3 1.667, Wine 3 2.333
  sources: "101, 102, 103"
  note: Gender

- file: table.csv
  text: |
    Name,Soup,Salad
    Ann,5,1
    Bo,4,2
  answer: --columns-are arms
  arms: Soup 2 4.5, Salad 2 1.5
  sources: Ann, Bo

- file: forms.csv
  text: |
    Timestamp,Email Address,Rate each [Soup],Rate each [Salad]
    3/14/2024 9:00:01,a@example.org,5,1
    3/14/2024 9:05:12,b@example.org,4,2
    3/14/2024 9:09:40,c@example.org,5,2
  arms: Soup 3 4.667, Salad 3 1.667
  sources: a@example.org, b@example.org, c@example.org

- file: table.csv
  text: |
    Timestamp,Your age,Please rate [Tea],Please rate [Coffee],Comments
    2024/03/14 9:00:01 AM GMT+1,33,5 - Great,1 - Bad,ok
    2024/03/14 9:05:12 AM GMT+1,41,4,2,
  arms: Tea 2 4.5, Coffee 2 1.5
  sources: row 2, row 3
  note: Your age

- file: qualtrics.csv
  text: |
    StartDate,Progress,Duration (in seconds),ResponseId,Q1_1,Q1_2
    Start Date,Progress,Duration (in seconds),Response ID,Soup,Salad
    "{""ImportId"":""startDate""}","{""ImportId"":""progress""}","{""ImportId"":""duration""}","{""ImportId"":""_recordId""}","{""ImportId"":""QID1_1""}","{""ImportId"":""QID1_2""}"
    2024-03-14 09:00:01,100,38,R_1,5,1
    2024-03-14 09:05:12,100,52,R_2,4,2
  arms: Soup 2 4.5, Salad 2 1.5
  sources: R_1, R_2
  note: Duration

- file: table.csv
  text: |
    StartDate,Status,Finished,ResponseId,Q1_1,Q1_2,Q2
    Start Date,Response Type,Finished,Response ID,How tasty? - Soup,How tasty? - Salad,Your age
    2024-03-14 09:00:01,IP Address,True,R_1,5,1,33
    2024-03-14 09:05:12,IP Address,True,R_2,4,2,51
    2024-03-14 09:06:12,Survey Preview,True,R_3,1,5,20
  arms: Soup 2 4.5, Salad 2 1.5
  sources: R_1, R_2
  note: line 5

- file: mean-score.csv
  text: |
    item,ann,bo,Mean score,Std. dev.,N
    A,5,4,4.5,0.71,2
    B,1,2,1.5,0.71,2
  arms: A 2 4.5, B 2 1.5
  sources: ann, bo
  note: Mean score

- file: table.csv
  text: |
    Film;Ann;Max;Bo;Avg. rating;Number of votes
    A;5;3;4;4;3
    B;1;3;2;2;3
  arms: A 3 4, B 3 2
  sources: Ann, Max, Bo
  note: Number of votes

- file: table.csv
  text: |
    Produkt,ann,bo,Schnitt
    A,5,4,4.5
    B,1,2,1.5
  arms: A 2 4.5, B 2 1.5
  sources: ann, bo
  note: Schnitt

- file: table.csv
  text: |
    item,ann,bo,Min,Max,Median
    A,5,4,4,5,4.5
    B,1,2,1,2,1.5
  arms: A 2 4.5, B 2 1.5
  sources: ann, bo
  note: Median

- file: overall-row.csv
  text: |
    item,ann,bo
    A,5,4
    B,1,2
    Average score,3,3
    Max,5,4
  arms: A 2 4.5, B 2 1.5
  sources: ann, bo
  note: lines 4, 5

- file: table.csv
  text: |
    item,ann,bo
    Mean Girls,5,4
    Total Recall,1,2
    Overall mean,3,3
    St. dev.,2.8,1.4
    Min,1,2
  arms: Mean Girls 2 4.5, Total Recall 2 1.5
  sources: ann, bo
  note: lines 4, 5, 6

- file: number-and-item.csv
  text: |
    No.,item,ann,bo
    1,A,5,4
    2,B,1,2
  arms: A 2 4.5, B 2 1.5
  sources: ann, bo
  note: No.

- file: rater-age.csv
  text: |
    rater,age,Soup,Salad
    ann,34,5,1
    bo,51,4,2
  arms: Soup 2 4.5, Salad 2 1.5
  sources: ann, bo
  note: age

- file: rater-age.csv
  text: |
    rater,age,Soup,Salad
    ann,34,5,1
    bo,51,4,2
  flags: --columns Salad,2
  arms: Salad 2 1.5, age 2 42.5
  sources: ann, bo

- file: table.csv
  text: |
    judge,Alter,Soup,Salad
    ann,34,5,1
    bo,51,4,2
  answer: --columns-are arms --drop-columns Alter
  arms: Soup 2 4.5, Salad 2 1.5
  sources: ann, bo

- file: votes.csv
  text: |
    film,critic,audience,votes
    A,4.5,4.3,120
    B,2.0,2.2,90000
  arms: A 2 4.4, B 2 2.1
  sources: critic, audience
  note: votes

- file: table.csv
  text: |
    movie,ann,bo,gross
    A,4,4,1200000
    B,2,2,90000
  answer: --columns-are sources --drop-columns gross
  arms: A 2 4, B 2 2
  sources: ann, bo

- file: sensors-over-time.csv
  text: |
    time,north,south
    2024-10-11 13:00,8.4,6.1
    2024-10-11 13:10,8.6,6.0
    2024-10-11 13:20,8.5,6.3
  answer: --columns-are arms
  arms: north 3 8.5, south 3 6.133
  sources: default

- file: sensors-over-time.csv
  text: |
    time,north,south
    2024-10-11 13:00,8.4,6.1
    2024-10-11 13:10,8.6,6.0
    2024-10-11 13:20,8.5,6.3
  flags: --arm river
  arms: river 6 7.317
  sources: north, south

- file: logger.csv
  text: |
    ,Timestamp,CO2 (ppm),T (C)
    0,2024-10-11 13:00:00,600,21.5
    1,2024-10-11 13:10:00,640,21.6
  answer: --columns-are arms
  arms: CO2 (ppm) 2 620, T (C) 2 21.55
  sources: default

- file: air-logger.csv
  text: |
    UTCDateTime,firmware_ver,rssi,uptime,pm2_5_atm,pm2_5_atm_b
    2024/05/30T19:00:00z,7.02,-60,120,8.1,7.7
    2024/05/30T19:02:00z,7.02,-61,240,8.6,8.0
  answer: --columns-are sources
  arms: default 4 8.1
  sources: pm2_5_atm, pm2_5_atm_b
  note: firmware_ver

- file: toa5.dat
  text: |
    "TOA5","st","CR1000","1","os","CPU:p.CR1","2","Table1"
    "TIMESTAMP","RECORD","north","south"
    "TS","RN","Deg C","Deg C"
    "","","Avg","Avg"
    "2024-05-30 19:00:00",0,24.9,24.1
    "2024-05-30 19:15:00",1,25.0,"NAN"
  flags: --source mast
  arms: north 2 24.95, south 1 24.1
  sources: mast
  note: RECORD

- file: hobo.csv
  text: |
    "Plot Title: shed"
    "#","Date Time, GMT+01:00","Temp, C (LGR S/N: 1)","Host Connected (LGR S/N: 1)"
    1,06/21/24 12:50:13 PM,26.2,
    2,06/21/24 01:50:13 PM,25.9,
    3,06/21/24 01:54:46 PM,,Logged
  arms: "Temp, C (LGR S/N: 1) 2 26.05"
  sources: default
  note: line 5

- file: table.csv
  text: |
    Date;Time;Probe 1;Probe 2;Battery
    02.10.2024;13:00;8,4;6,1;3,9
    01.10.2024;13:00;8,6;6,0;3,9
  flags: --arm tank
  arms: tank 4 7.275
  sources: Probe 1, Probe 2
  note: time order

- file: table.csv
  text: |
    created_at,entry_id,field1,field2
    2024-10-11T13:00:00Z,1,8.4,6.1
    2024-10-11T13:10:00Z,2,8.5,-127
  answer: --columns-are arms
  arms: field1 2 8.45, field2 1 6.1
  sources: default
  note: "-127"

- file: table.csv
  text: |
    Logger,X1
    Serial,123

    ts,device,temp
    1728651600,d1,8.4
    1728651660,d1,8.5
  arms: temp 2 8.45
  sources: default

- file: table.csv
  text: |
    time,sensor,value
    2024-10-11 13:00,n,8.4
    2024-10-11 13:00,s,6.1
    2024-10-11 13:10,n,8.5
  answer: --arm-column sensor --source-column none --reward-column value
  arms: n 2 8.45, s 1 6.1
  sources: default

- file: mturk-pay.csv
  text: |
    HITId,Reward,WorkerId,AssignmentStatus,Input.clip,Answer.score
    h1,$0.05,w1,Approved,A,5
    h2,$0.05,w1,Approved,B,1
    h1,$0.05,w2,Approved,A,4
    h2,$0.05,w2,Rejected,B,5
  flags: --arm-column Input.clip
  arms: A 2 4.5, B 1 1
  sources: w1, w2
  note: line 5

- file: table.csv
  text: |
    Answer.quality,Input.audio_url,AssignmentStatus,WorkerId,Reward,WorkTimeInSeconds,Answer.comment
    5,A,Approved,w1,$0.10,33,
    1,B,Submitted,w1,$0.10,12,meh
    5,B,Rejected,w2,$0.10,2,
  arms: A 1 5, B 1 1
  sources: w1
  note: rejected

- file: two-part-name.csv
  text: |
    Word 1,Word 2,1,2
    cup,mug,9,8
    cup,cloud,1,0
  flags: --wide
  arms: cup / mug 2 8.5, cup / cloud 2 0.5
  sources: "1, 2"

- file: hash-names.csv
  text: |
    arm,source,reward
    # 1,ann,5
    # 2,ann,1
    #3,ann,2
    B,ann,2
  arms: "# 1 1 5, # 2 1 1, #3 1 2, B 1 2"
  sources: ann
  note: lines 2, 3

- file: table.csv
  text: |
    # made by hand
    #item;rater;score
    # 1;ann;5
    B;ann;1
    # B;bo;5
    # the end
  arms: "# 1 1 5, B 1 1"
  sources: ann
  note: comments lines 5, 6

- file: case-and-float-ids.csv
  text: |
    arm,source,reward
    A,7,5
    a,7.0,4
    B,7,1
  arms: A 2 4.5, B 1 1
  sources: "7"
  note: "\"7.0\" into \"7\""

- file: case-and-float-ids.csv
  text: |
    arm,source,reward
    A,7,5
    a,7.0,4
    B,7,1
  flags: --exact-names
  arms: A 1 5, a 1 4, B 1 1
  sources: "7, 7.0"

- file: sentinel.csv
  text: |
    arm,sensor,value
    A,s1,8.4
    A,s2,-9999
    B,s1,6.1
    B,s2,6.0
  arms: A 1 8.4, B 2 6.05
  sources: s1, s2
  note: "-9999"

- file: sentinel.csv
  text: |
    arm,sensor,value
    A,s1,8.4
    A,s2,-9999
    B,s1,6.1
    B,s2,6.0
  flags: --missing none
  arms: A 2 -4995, B 2 6.05
  sources: s1, s2

- file: table.csv
  text: |
    rater,Soup,Salad
    ann,5,99
    bo,4,2
  flags: --missing 99
  arms: Soup 2 4.5, Salad 1 2
  sources: ann, bo

- file: rare-purchase.csv
  text: |
    arm,reward
    A,0
    A,1
    A,2
    B,0
    B,1
    B,0
    B,50
    B,0
    B,50
    B,0
    B,50
    B,0
    B,50
    B,0
    B,50
  arms: A 3 1, B 12 20.92
  sources: default

- file: table.csv
  text: |
    Timestamp,Email,Rate [Soup],Rate [Salad]
    3/14/2024 9:00:01,ann,５,1
    3/14/2024 9:05:12,ａｎｎ,4,2
    Total,,9,3
  arms: Soup 2 4.5, Salad 2 1.5
  sources: ann
  note: line 4

- file: table.csv
  text: |
    variant,visitors,bounces,time_on_page
    A,1000,120,33.5
    B,2000,100,40.1
  answer: --arm-column variant --source-column none --count-column visitors --sum-column bounces
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    arm,source,reward,weight
    A,web,1,120
    A,web,0,880
    B,web,1,100
    B,web,0,1900
  answer: --arm-column arm --source-column source --reward-column reward --count-column weight
  arms: A 1000 0.12, B 2000 0.05
  sources: web

- file: table.csv
  text: |
    variant,conversions
    A,120
    B,100
  arms: A 1 120, B 1 100
  sources: default
  note: out of how many

- file: table.csv
  text: |
    user_id,variant,sessions,minutes
    1,A,3,10.5
    2,B,1,3.2
    3,A,2,8
  answer: --arm-column variant --reward-column sessions --count-column none
  arms: A 2 2.5, B 1 1
  sources: default

- file: table.csv
  text: |
    rater,Soup,Salad
    ann,5,1
    bo,4,2
    Mean,4.5,1.5
    SD,0.7,0.7
    N,2,2
  arms: Soup 2 4.5, Salad 2 1.5
  sources: ann, bo
  note: lines 4, 5, 6

- file: table.csv
  text: |
    rater,Soup,Salad
    ann,5,1
    Max,5,2
    bo,4,2
  arms: Soup 3 4.667, Salad 3 1.667
  sources: ann, Max, bo

- file: table.csv
  text: |
    Sensor,Time,pm25,humidity
    s1,2024-10-11 13:00,8,60
    s2,2024-10-11 13:00,9,61
  answer: --arm-column Sensor --source-column none --reward-column pm25
  arms: s1 1 8, s2 1 9
  sources: default

- file: table.csv
  text: |
    time,Temp [north],Temp [south]
    2024-10-11 13:00,8,6
    2024-10-11 13:10,8,6
  answer: --columns-are arms
  arms: north 2 8, south 2 6
  sources: default

- file: table.csv
  text: |
    Variant,Impressions,CTR %
    A,10000,0.8
    B,20000,0.5
  note: in percent
  arms: A 10000 0.008, B 20000 0.005
  sources: default

- file: table.csv
  text: |
    Variant,Visitors,Conversion rate (%)
    A,1000,12
    B,2000,5%
  note: share of readings
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    Variant,Visitors,Percent converted
    A,1000,12
    B,2000,5
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    Variant,Visitors,Bounce %
    A,1000,12
    B,2000,5
  arms: A 1000 0.12, B 2000 0.05
  sources: default

- file: table.csv
  text: |
    site,probe,Humidity (%)
    north,p,60
    north,p,62
    south,p,70
  arms: north 2 61, south 1 70
  sources: p

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,desktop,100,20
    A,Total,200,30
    B,mobile,100,5
    B,desktop,100,15
    B,Total,200,20
  note: subtotals
  arms: A 200 0.15, B 200 0.1
  sources: mobile, desktop

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,desktop,100,20
    A,All,200,30
    B,mobile,100,5
    B,desktop,100,15
    B,All,200,20
  flags: --source-column none
  arms: A 200 0.15, B 200 0.1
  sources: default

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,desktop,100,20
    A,All devices,200,30
    B,mobile,100,5
    B,desktop,100,15
    B,All devices,200,20
  arms: A 200 0.15, B 200 0.1
  sources: mobile, desktop

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,desktop,100,20
    A,,200,30
    B,mobile,100,5
    B,desktop,100,15
    B,,200,20
  flags: --source-column none
  arms: A 200 0.15, B 200 0.1
  sources: default

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,desktop,100,20
    A Total,,200,30
    B,mobile,200,20
    B Total,,200,20
    Grand Total,,400,50
  arms: A 200 0.15, B 200 0.1
  sources: mobile, desktop

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,mobile,100,10
    A,All,200,30
    B,mobile,100,5
    B,All,200,20
  answer: --where device=All
  arms: A 200 0.15, B 200 0.1
  sources: All

- file: table.csv
  text: |
    variant,device,visitors,conversions
    A,All,200,30
    B,All,200,20
  arms: A 200 0.15, B 200 0.1
  sources: All

- file: table.csv
  text: |
    film,rater,score
    a,ann,4
    a,bo,2
    a,Average,3
    b,ann,5
    b,bo,4
    b,Average,4.5
  arms: a 2 3, b 2 4.5
  sources: ann, bo

- file: table.csv
  text: |
    variant,count,mean,std,min,25%,50%,75%,max
    A,100.0,5.5,1.2,1,4,5,6,9
    B,50.0,6.5,1.1,2,5,6,7,9
  arms: A 100 5.5, B 50 6.5
  sources: default

- file: table.csv
  text: |
    ,A,B
    count,100.0,50.0
    mean,5.5,6.5
    std,1.2,1.1
    min,1,2
    25%,4,5
    50%,5,6
    75%,6,7
    max,9,9
  arms: A 100 5.5, B 50 6.5
  sources: default

- file: table.csv
  text: |
    user_id,variant,metric,value
    1,A,revenue,10
    1,A,latency,200
    2,B,revenue,20
    2,B,latency,300
    3,A,revenue,12
    3,A,latency,250
  answer: --where metric=revenue
  arms: A 2 11, B 1 20
  sources: default

- file: table.csv
  text: |
    user_id,variant,kind,value
    1,A,revenue,10
    1,A,latency,200
    2,B,revenue,20
    2,B,latency,300
    3,A,revenue,12
    3,A,latency,250
  answer: --where kind=latency
  arms: A 2 225, B 1 300
  sources: default

- file: table.csv
  text: |
    user_id,variant,metric,value
    1,A,revenue,10
    1,A,latency,200
    2,B,revenue,20
    2,B,latency,300
    3,A,revenue,12
    3,A,latency,250
  flags: --where metric!=latency --where user_id=1 --where user_id=2 --source-column none
  arms: A 1 10, B 1 20
  sources: default

- file: table.csv
  text: |
    time,site,parameter,value,unit
    2026-01-01 10:00,north,oxygen,8,mg/L
    2026-01-01 10:00,north,temp,20,C
    2026-01-01 10:00,south,oxygen,7,mg/L
    2026-01-01 10:00,south,temp,24,C
  answer: --where parameter=oxygen
  arms: north 1 8, south 1 7
  sources: default

- file: table.csv
  text: |
    site,value,unit
    north,8,mg/L
    north,20,C
    south,7,mg/L
    south,24,C
  answer: --where unit=C
  arms: north 1 20, south 1 24
  sources: default

- file: table.csv
  text: |
    product,1,2,3,4,5
    A,1,2,3,10,30
    B,20,10,3,2,1
    Total,21,12,6,12,31
  answer: --columns-are counts
  arms: A 46 4.435, B 36 1.722
  sources: default

- file: table.csv
  text: |
    name,5 stars,4 stars,3 stars,2 stars,1 star
    A,3,1,1,1,1
    B,1,1,1,1,4
  answer: --columns-are counts
  arms: A 7 3.571, B 8 2.25
  sources: default

- file: table.csv
  text: |
    product,1,2,3,4,5
    A,4,5,4,4,3
    B,2,1,2,3,2
  note: --columns-are counts
  arms: A 5 4, B 5 2
  sources: 1, 2, 3, 4, 5

- file: table.csv
  text: |
    date,variant,cumulative_visitors,cumulative_conversions
    2026-01-01,A,100,10
    2026-01-01,B,100,5
    2026-01-02,A,150,20
    2026-01-02,B,160,10
    2026-01-03,A,200,30
    2026-01-03,B,200,20
  note: latest row
  arms: A 200 0.15, B 200 0.1
  sources: default

- file: table.csv
  text: |
    date,variant,visitors,conversions
    2026-01-01,A,100,10
    2026-01-01,B,100,5
    2026-01-02,A,150,20
    2026-01-02,B,160,10
    2026-01-03,A,200,30
    2026-01-03,B,200,20
  answer: --running-totals yes
  arms: A 200 0.15, B 200 0.1
  sources: default

- file: table.csv
  text: |
    date,variant,visitors,conversions
    2026-01-01,A,100,10
    2026-01-01,B,100,5
    2026-01-02,A,150,20
    2026-01-02,B,160,10
    2026-01-03,A,200,30
    2026-01-03,B,200,20
  answer: --running-totals no
  arms: A 450 0.1333, B 460 0.07609
  sources: default

- file: table.csv
  text: |
    #group,false,false,true,true,false,false,true,true,true
    #datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string
    #default,_result,,,,,,,,
    ,result,table,_start,_stop,_time,_value,_field,_measurement,site
    ,,0,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,8.1,oxygen,water,north
    ,,1,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,7.1,oxygen,water,south
    ,,2,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,2026-01-01T01:00:00Z,21,temp,water,north
  answer: --where _field=oxygen
  arms: north 1 8.1, south 1 7.1
  sources: default

- file: rewards.jsonl
  text: |
    {"experiment":"x","arm":"a","source":"p","value":8}
    {"experiment":"x","arm":"a","source":"p","value":10,"count":9,"variance":1}
    {"experiment":"x","arm":"b","source":"p","value":5}
  note: where it is missing
  arms: a 10 9.8, b 1 5
  sources: p

- file: table.csv
  text: |
    ,revenue,revenue,revenue,revenue
    ,count,mean,std,50%
    variant,,,,
    A,100.0,5.5,1.2,5
    B,50.0,6.5,1.1,6
  arms: A 100 5.5, B 50 6.5
  sources: default

- file: table.csv
  text: |
    variant,visitors,conversions
    Header,100,10
    Footer,100,20
    Both,101,30
  arms: Header 100 0.1, Footer 100 0.2, Both 101 0.297
  sources: default

- file: table.csv
  text: |
    variant,channel,visitors,conversions
    A,Upper,100,10
    A,Middle,100,20
    A,Lower,100,30
  arms: A 300 0.2
  sources: Upper, Middle, Lower

- file: table.csv
  text: |
    film,1,2
    a,40,60
    b,70,80
  arms: a 2 50, b 2 75
  sources: 1, 2

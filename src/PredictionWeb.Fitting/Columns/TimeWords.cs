namespace PredictionWeb.Fitting.Columns;

/// <summary>Words by which headings name times and dates, in the languages of the files that users bring.</summary>
internal static class TimeWords
{
    public static WordList Days { get; } =
        new(
            """
            *days* day tage tagen tag jours jour dias giorni gg dagen dagar dager dage dni gun gunu
            จำนวนวัน 天 日数
            """
        );

    public static WordList Weeks { get; } =
        new(
            """
            *weeks* week wks wochen semaines semanas settimane weken veckor uker uger tygodni* hafta สัปดาห์ 周数 週
            """
        );

    public static WordList Months { get; } =
        new(
            """
            *months* month mos mths mth mnths *monate* monat mois meses mesi maanden mnd manader maneder maaneder mdr
            miesiac* miesiec* ay ayi เดือน 月数 个月 ヶ月 か月
            """
        );

    public static WordList Years { get; } =
        new("*years* yrs *jahre* ans annees anos anni jaren ar aar lata lat yil จำนวนปี 年数");

    public static WordList Time { get; } =
        new(
            """
            time times tte duration futime survtime stime ostime dtime rtime ptime rfstime pfstime dfstime
            zeit *dauer* temps duree delai tiempo duracion tempo durata duracao tijd duur tid czas sure suresi zaman
            ระยะเวลา 时间 時間 期間
            """
        );

    public static WordList FollowUp { get; } =
        new(
            """
            follow* *followup* fu fup futime surv* stime ostime os lfu *lastcontact* *lastseen* *lastvisit* *lastalive*
            *lastknown* *lastnews* seen contact observation observed *beobachtung* *nachsorge* *uberleb* *ueberleb*
            *kontakt* suivi recul *nouvelles* ddn seguimiento supervivencia sobrevid* sobreviv* contacto contato
            seguimento acompanhamento sopravviv* contatto osservazione *overlev* *opvolg* *volgtijd* *uppfolj*
            *oppfolg* *opfolg* obserwacj* przezyc* takip izlem sagkalim ติดตาม รอดชีพ 随访 隨訪 生存 追跡 観察
            """
        );

    public static WordList Last { get; } =
        new(
            """
            last* end final exit stop tstop letzte* ende dernier* fin ultim* fim fine laatste eind* sista senaste siste
            sidste slut* ostatni* koniec son ล่าสุด สุดท้าย 末次 最后 最終
            """
        );

    /// <summary>Events from which follow-up is most often counted.</summary>
    public static WordList Diagnosis { get; } =
        new("*diagnos* dx diag random* incidence index baseline rozpozn* tani วินิจฉัย 诊断 診断 診斷 确诊");

    public static WordList Entry { get; } = new("entry referral enrol* truncation eintritt entree entrada ingresso");

    public static WordList Visit { get; } =
        new("visit* exam* measure* lab besuch* untersuch* bezoek* besok* besog* wizyt* ziyaret 访视 来院");

    public static WordList Birth { get; } =
        new(
            """
            *birth* born dob *geburt* *naissance* nacimiento nascita nascimento *geboorte* fodelse* fodsel* fodd fodt
            urodz* dogum เกิด 出生 生年月日
            """
        );

    /// <summary>A stay in hospital or a wait, which ends long before follow-up does.</summary>
    public static WordList Stay { get; } =
        new(
            """
            stay los icu discharg* wait* delay *aufenthalt* *verweil* *liegedauer* *entlass* sejour sortie estancia alta
            degenza dimission* internacao *ligduur* *ontslag* *vardtid* *liggetid* utskriv* udskriv* pobyt* wypis* yatis
            taburcu* จำหน่าย 住院 出院 在院 退院
            """
        );

    public static WordList CalendarYear { get; } = new("year yr dxyr *jahr* annee ano anno jaar rok yili 年份");

    /// <summary>Words that add nothing to what a heading says.</summary>
    public static WordList Filler { get; } =
        new("of at to in the de du des del di da do van bei im am en a al overall patient patients s");

    /// <summary>Words that say that a column is a time, but not which.</summary>
    public static WordList[] Plain { get; } = [Time, Days, Weeks, Months, Years, Filler];
}

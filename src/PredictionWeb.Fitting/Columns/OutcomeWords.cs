namespace PredictionWeb.Fitting.Columns;

/// <summary>Words by which headings and cells name what happened during follow-up.</summary>
internal static class OutcomeWords
{
    public static WordList Death { get; } =
        new(
            """
            *death* dead died deceased expired dod dtime mort morte morto morta mortality exitus tod todes* *sterbe*
            *storben* deces* deced* muert* fallec* defunc* obito falec* *overled* *overlijd* dood avlid* dods* doed
            zgon* zmarl* olum* oldu olu vefat เสียชีวิต ตาย 死
            """
        );

    public static WordList Alive { get; } =
        new(
            """
            alive living survived survivor lebt lebend* *amleben* vivant* *envie* vivo viva vivente levend* *inleven*
            lever *ilive* zyje zywy zyjacy sag hayatta yasiyor มีชีวิต 存活 生存
            """
        );

    public static WordList Censored { get; } =
        new("censor* cens cnsr censur* zensiert gecensureerd lost ltfu perdu* perdido* 删失 失访 打ち切り");

    public static WordList Status { get; } =
        new(
            """
            status outcome event vital vitalstatus fustat stat state ereignis zustand statut etat evenement estado
            evento desfecho stato esito uitkomst utfall stan zdarzenie durum* สถานะ 状态 狀態 结局 転帰 状態
            """
        );

    /// <summary>Words that only say that a column is a flag.</summary>
    public static WordList Flag { get; } = new("flag ind indicator code is has yn any all 0 1");

    /// <summary>A second endpoint: the return or growth of the disease.</summary>
    public static WordList Recurrence { get; } =
        new(
            """
            recur* relaps* *progress* rel edrel pfs* dfs* rfs* efs* pfi* dfi* dmfs ttp ttr rtime ptime pstat
            *diseasefree* *eventfree* *newtumor* *rezidiv* *recidi* rechute recaida progres* ricaduta aterfall
            tilbakefall tilbagefald nawrot* wznow* nuks กลับเป็นซ้ำ 复发 復發 再発 进展 増悪
            """
        );

    public static WordList Cause { get; } =
        new(
            """
            cause cod dss css *causespecific* *cancerspecific* *diseasespecific* *ursache* causa
            *oorzaak* *orsak* *arsak* *arsag* przyczyn* neden* สาเหตุ 死因
            """
        );

    /// <summary>Other things that are learnt after the start.</summary>
    public static WordList Later { get; } =
        new(
            """
            respon* recist remission complication* toxicity adverse readm* reoperation postop* cycles salvage subsequent
            *tumorstatus* *cancerstatus* *diseasestatus* *secondline* *totalnumber* sequence *ansprechen* komplikation*
            reponse respuesta risposta resposta complica* odpowiedz yanit 疗效 并发症 奏効
            """
        );

    public static WordList Yes { get; } = new("1 yes y true ja j oui si sim tak evet ใช่ 是 有 はい あり");

    public static WordList No { get; } =
        new("0 no n false nein non nao nee nej nei nie hayir ไม่ 否 无 無 いいえ なし");

    public static WordList Negation { get; } = new("not non no nicht nie niet inte ikke nao ไม่ 未");

    public static WordList Unknown { get; } =
        new(
            """
            unknown* *notassessed* *notdone* *cannotbe* undef* indeterminate unstaged nd unbekannt inconnu* desconocid*
            sconosciut* ignoto desconhecid* ignorado onbekend okand ukjent ukendt nieznan* bilinmiyor ไม่ทราบ 未知 不详 不明
            """
        );
}

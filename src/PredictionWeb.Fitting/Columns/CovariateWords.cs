namespace PredictionWeb.Fitting.Columns;

/// <summary>Words by which headings name covariates, and columns that only serve the keeping of records.</summary>
internal static class CovariateWords
{
    public static WordList Age { get; } =
        new(
            """
            age ageat* agedx ageyears alter *lebensalter* *diagnosealter* edad eta idade leeftijd* alder* wiek yas yasi
            อายุ 年龄 年齡 年齢
            """
        );

    public static WordList Stage { get; } =
        new("*stage* *stadium* stade estadi* stadio stadie evre figo dukes ระยะโรค ระยะของโรค 分期 病期 ステージ");

    public static WordList Grade { get; } =
        new("grade grading grad grado grau graad stopien derece gleason differ* 分级 分化 グレード");

    /// <summary>Findings that are prognostic in many cancers.</summary>
    public static WordList Prognostic { get; } =
        new(
            """
            size diameter thickness breslow extent node* nodal *lymphknoten* ganglio* linfonod* metasta* pt pn pm ct cn
            *pathologict* *pathologicn* *pathologicm* *clinicalt* *clinicaln* *clinicalm* histol* subtype celltype
            residual margin* ecog karno* kps performance charlson comorbid* er pr pgr her receptor ki psa cea ldh
            albumin* bili* creat* hemoglobin haemoglobin hgb hb protime prothrombin edema ascites npi
            *grosse* *groesse* taille tamano tamanho dimension* grootte
            """
        );

    public static WordList Sex { get; } =
        new("sex gender geschlecht sexe sexo sesso geslacht kon kjonn plec cinsiyet เพศ 性别 性別");

    public static WordList Treatment { get; } =
        new(
            """
            treat* trt* rx tx arm *therap* *terap* chemo* radiation radio* hormon* surgery operation drug *behandl*
            *behandel* traitement chirurg* tratamiento cirug* trattamento tratamento cirurg* leczeni* tedavi*
            รักษา 治疗 治療 手术 手術 化疗
            """
        );

    /// <summary>Lengths of time that are known at diagnosis.</summary>
    public static WordList BaselineSpan { get; } = new("per pack smok* symptom* prothrombin");

    public static WordList Count { get; } =
        new("count number num nodes *lymphknoten* ganglio* linfonod* anzahl nombre numero aantal antal liczba sayisi");

    public static WordList Clerical { get; } =
        new(
            """
            id uuid barcode seqno serial *batch* lot plate form *complet* consent* verified collection
            procurement *institut* inst instit center centre hospital hos clinic facility *siteid* *sourcesite* registry
            study studyid cohort subcohort project protocol version edition redcap abstractor entered reviewer operator
            physician doctor surgeon ward comment* notes source redaction obfuscated enum country city province icd
            *zentrum* klinik* *krankenhaus* charge *formular* *bogen* vollstandig* studie hopital etablissement
            formulaire centro lote lotto formulario ospedale istitu* instituic* *ziekenhuis* centrum
            *sjukhus* *sykehus* *sygehus* szpital osrodek partia hastane merkez kurum โรงพยาบาล 医院 中心 批次 机构 施設 病院
            """
        );

    public static WordList Patient { get; } =
        new(
            """
            patient* pat subject* subj case cases person participant record fall* paciente paziente sujet dossier caso
            doente pacjent* hasta ผู้ป่วย 患者 病人 病例 症例
            """
        );

    public static WordList Code { get; } =
        new(
            """
            id identifier identifiant uuid barcode no nr num number code *nummer* numero numer codigo codice kod
            รหัส เลข 编号 編號 番号
            """
        );

    /// <summary>Whole headings that name a patient's code.</summary>
    public static WordList PatientCode { get; } =
        new(
            """
            id pid patid patientid ptid caseid recordid studyno usubjid subjid mrn hn nhc ipp pesel lopnr patient
            patientnr patientennr patnr fallnr subject paciente paziente pacjent hasta
            """
        );
}

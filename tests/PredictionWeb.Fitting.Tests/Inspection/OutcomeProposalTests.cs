using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;
using static PredictionWeb.Fitting.Tests.Inspecting.InventedCohort;

namespace PredictionWeb.Fitting.Tests.Inspecting;

public class OutcomeProposalTests
{
    [Theory]
    [InlineData("Fallnummer,Alter,Tage bis Therapie,Überlebenszeit (Monate),verstorben,Rezidiv", "ja", "nein")]
    [InlineData("Numéro patient,Âge,Délai traitement (jours),Suivi (mois),Décès,Récidive", "oui", "non")]
    [InlineData("paciente,edad,dias_hasta_tratamiento,seguimiento_meses,fallecido,recaída", "sí", "no")]
    [InlineData("paziente,età,giorni_degenza,sopravvivenza_mesi,deceduto,recidiva", "sì", "no")]
    [InlineData("paciente,idade,dias_tratamento,sobrevida_meses,óbito,recidiva", "sim", "não")]
    [InlineData("patientnummer,leeftijd,ligduur_dagen,overleving_maanden,overleden,recidief", "ja", "nee")]
    [InlineData("lopnr,ålder,vårdtid_dagar,uppföljning_månader,död,återfall", "ja", "nej")]
    [InlineData("pacjent,wiek,pobyt_dni,obserwacja_miesiące,zgon,wznowa", "tak", "nie")]
    [InlineData("hasta_no,yaş,yatış_gün,takip_ay,ölüm,nüks", "evet", "hayır")]
    [InlineData("รหัสผู้ป่วย,อายุ,จำนวนวันรักษา,ระยะเวลาติดตาม (เดือน),เสียชีวิต,กลับเป็นซ้ำ", "ใช่", "ไม่")]
    [InlineData("患者编号,年龄,住院天数,随访时间(月),死亡,复发", "是", "否")]
    [InlineData("患者番号,年齢,在院日数,観察期間(月),死亡,再発", "あり", "なし")]
    [InlineData("PATIENTID,AGE,DAYSTOTREATMENT,FOLLOWUPMONTHS,DIED,RELAPSE", "Y", "N")]
    public void Finds_the_study_under_headings_in_any_language(string header, string yes, string no)
    {
        var table = Rows(header, patient =>
            [patient.Code, patient.Age, patient.Noise, patient.Months, patient.Died ? yes : no, patient.RelapseFlag]
        );

        var inspection = Inspector.Inspect(table);

        AssertRightStudy(table, inspection.Recipe);
        Assert.Equal([header.Split(',')[1]], inspection.Proposed());
        Assert.Equal(4, inspection.Recipe.Models.Length);
    }

    [Fact]
    public void Finds_follow_up_and_status_by_their_values_alone()
    {
        var table = Rows("v1,v2,v3,v4,v5,v6,v7,v8", patient =>
            [
                patient.Code,
                patient.Age,
                patient.RelapseFlag,
                patient.RelapseDays ?? patient.Days,
                patient.Days,
                patient.Status,
                patient.Stage,
                patient.Days / 365 + 0.5,
            ]
        );

        var inspection = Inspector.Inspect(table);

        AssertRightStudy(table, inspection.Recipe);
        Assert.Equal(["v2", "v7"], inspection.Proposed());
    }

    [Theory]
    [InlineData("admitted,discharged,seen,deceased on,state")]
    [InlineData("Aufnahme,Entlassung,letzter Kontakt,Sterbedatum,Status")]
    [InlineData("a,b,c,d,e")]
    public void Ends_at_death_or_else_the_last_visit_and_never_at_discharge(string header)
    {
        var names = header.Split(',');
        var table = Rows(header, patient =>
            [
                patient.Diagnosis,
                patient.Diagnosis.AddDays(patient.Noise / 9),
                patient.LastVisit,
                patient.Death,
                patient.Status,
            ]
        );

        var recipe = Inspector.Inspect(table).Recipe;

        Assert.Equal([names[3], names[2]], recipe.Outcome.Time.To!);
        AssertRightStudy(table, recipe);
    }

    [Fact]
    public void Takes_the_status_from_a_date_of_death_and_the_age_from_a_date_of_birth()
    {
        var table = Rows("date of birth,date of diagnosis,date of death,last seen", patient =>
            [patient.Diagnosis.AddYears(-patient.Age), patient.Diagnosis, patient.Death, patient.LastVisit]
        );

        var cohort = AssertRightStudy(table, Inspector.Inspect(table).Recipe);

        Assert.Equal(Everybody.Average(patient => patient.Age), cohort["age"].Values.Average(), 0.01);
    }

    [Fact]
    public void A_date_of_death_shows_what_the_codes_of_the_status_mean()
    {
        var table = Rows("diagnosis,death,last_visit,status", patient =>
            [patient.Diagnosis, patient.Death, patient.LastVisit, 1 - patient.DeathFlag]
        );

        AssertRightStudy(table, Inspector.Inspect(table).Recipe);
    }

    [Fact]
    public void Leaves_bare_codes_to_the_user()
    {
        var inspection = Inspector.Inspect(Rows("days,vital_status", patient => [patient.Days, patient.DeathFlag]));

        Assert.Equal("vital_status", inspection.StatusColumn);
        Assert.Empty(inspection.Recipe.Outcome.Causes);
    }

    [Fact]
    public void Is_not_misled_by_other_columns_that_speak_of_life_or_death()
    {
        var table = Rows("days,home,relapse,died_in_hospital,x_os", patient =>
            [
                patient.Days,
                patient.Noise < 30 ? "living alone" : "with family",
                patient.RelapseFlag,
                patient.Days < 200 ? 1 : 0,
                patient.DeathFlag,
            ]
        );

        var inspection = Inspector.Inspect(table);

        Assert.Equal("x_os", inspection.StatusColumn);
        Assert.Equal(["home"], inspection.Proposed());
    }

    [Fact]
    public void Proposes_no_follow_up_where_none_is_plausible()
    {
        var table = Rows("admission,discharge,days_to_treatment,marker,follow_up,status", patient =>
            [
                patient.Diagnosis,
                patient.Diagnosis.AddDays(patient.Noise / 9),
                patient.Noise,
                patient.Noise * 3,
                patient.Number % 2,
                patient.Status,
            ]
        );

        Assert.Empty(Inspector.Inspect(table).Recipe.Outcome.Time.EndColumns());
    }

    [Fact]
    public void Names_both_dates_from_which_follow_up_could_start()
    {
        var table = Rows("surgery,diagnosis,last_contact,status", patient =>
            [patient.Diagnosis.AddDays(patient.Noise / 10), patient.Diagnosis, patient.End, patient.Status]
        );

        var inspection = Inspector.Inspect(table);

        AssertRightStudy(table, inspection.Recipe);
        Assert.Contains(inspection.Decisions, decision => decision.Contains("It could also start at 'surgery'"));
    }

    [Theory]
    [InlineData("Patient No,age,days,status,drug")]
    [InlineData("q1,q2,q3,q4,q5")]
    public void Counts_a_patient_with_several_rows_once(string header)
    {
        var table = SeveralRows(header, patient =>
            Enumerable
                .Range(0, 1 + (patient.Noise % 3))
                .Select(row => new object[] { patient.Code, patient.Age, patient.Days, patient.Status, row })
        );

        var inspection = Inspector.Inspect(table);

        AssertRightStudy(table, inspection.Recipe);
        Assert.Equal([header.Split(',')[1]], inspection.Proposed());
    }

    [Fact]
    public void Reads_start_stop_rows_as_visits_and_updates_what_changes()
    {
        var table = SeveralRows("id,t0,t1,status,age,marker", patient => [
                [patient.Code, 0, patient.Days / 2, "alive", patient.Age, patient.Noise],
                [patient.Code, patient.Days / 2, patient.Days, patient.Status, patient.Age, patient.Noise + 5],
            ]);

        var recipe = Inspector.Inspect(table).Recipe;

        AssertRightStudy(table, recipe);
        Assert.Equal(["t0"], recipe.Visits!.Columns!);
        Assert.Equal([null, true], recipe.Covariates.Select(covariate => covariate.Updated));
    }

    [Fact]
    public void Keeps_the_longest_endpoint_where_each_has_a_row()
    {
        var table = SeveralRows("id,type,days,died", patient => [
                [patient.Code, "A", patient.RelapseDays ?? patient.Days, patient.RelapseFlag],
                [patient.Code, "B", patient.Days, patient.DeathFlag],
            ]);

        AssertRightStudy(table, Inspector.Inspect(table).Recipe);
    }

    [Fact]
    public void Proposes_entry_only_where_it_lies_before_the_end()
    {
        var before = Inspector.Inspect(
            Rows("entry_days,days,status", patient => [patient.Days / 3, patient.Days, patient.Status])
        );
        var unrelated = Inspector.Inspect(
            Rows("entry_days,days,status", patient => [patient.Noise * 40, patient.Days, patient.Status])
        );

        Assert.Equal(["entry_days"], before.Recipe.Outcome.Entry!.Columns!);
        Assert.Null(unrelated.Recipe.Outcome.Entry);
        Assert.Contains(unrelated.Decisions, decision => decision.Contains("give it as the outcome's 'entry'"));
    }

    /// <summary>The recipe reads every invented patient once, with their death and their follow-up.</summary>
    internal static Cohort AssertRightStudy(Table table, Recipe recipe)
    {
        var cohort = Study.Read(table, Saved(recipe)).Cohort;
        Assert.Equal(Everybody.Length, cohort.Count);
        Assert.Equal(Deaths, cohort.Events().Count(died => died));
        Assert.Equal(Everybody.Average(patient => patient.Days / 365.25), cohort.Time.Average(), 0.001);
        return cohort;
    }
}

using PredictionWeb.Import;
using PredictionWeb.Storage;

namespace PredictionWeb.Services;

/// <summary>
/// Stores cohorts, and reads them back as tables. A file is stored only once all of it has been read without fault.
/// </summary>
public sealed class CohortFiles(CohortStore cohorts, Limits limits)
{
    private const int BufferBytes = 1 << 16;

    /// <summary>
    /// <paramref name="received"/> is told how many bytes have arrived. A <paramref name="dictionary"/> is stored in
    /// one archive with the file, so that every later job finds the same names.
    /// </summary>
    public async Task<(StoredCohort Cohort, IReadOnlyList<string> Columns)> UploadAsync(
        string name,
        Stream source,
        string actor,
        Action<long>? received,
        CancellationToken cancellation,
        DictionaryFile? dictionary = null
    )
    {
        await using var file = OpenTemporaryFile();
        await ReceiveAsync(source, file, received, cancellation);
        if (dictionary is null)
        {
            return await StoreAsync(name, file, actor, cancellation);
        }

        await using var archive = OpenTemporaryFile();
        file.Position = 0;
        await Task.Run(() => dictionary.Pack(file, archive), cancellation);
        return await StoreAsync(name, archive, actor, cancellation);
    }

    /// <summary>Keeps only the <paramref name="wanted"/> columns, or all if that is null.</summary>
    public async Task<Table> ReadAsync(string id, IReadOnlyCollection<string>? wanted, CancellationToken cancellation)
    {
        await using var file = OpenTemporaryFile();
        await cohorts.CopyAsync(await cohorts.RequireAsync(id), file, cancellation);
        return await ParseAsync(file, wanted, cancellation);
    }

    private async Task ReceiveAsync(
        Stream source,
        FileStream file,
        Action<long>? received,
        CancellationToken cancellation
    )
    {
        var buffer = new byte[BufferBytes];
        int read;
        while ((read = await source.ReadAsync(buffer, cancellation)) > 0)
        {
            if (file.Position + read > limits.Import.MaxBytes)
            {
                throw limits.Import.TooManyBytes();
            }

            await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
            received?.Invoke(file.Position);
        }
    }

    private async Task<(StoredCohort Cohort, IReadOnlyList<string> Columns)> StoreAsync(
        string name,
        FileStream file,
        string actor,
        CancellationToken cancellation
    )
    {
        var table = await ParseAsync(file, [], cancellation);
        if (table.RowCount == 0)
        {
            throw new RefusalException("The file has a header but no patients. Export it again with its rows.");
        }

        var cohort = await cohorts.AddAsync(name, file, table.RowCount, actor, cancellation);
        return (cohort, table.ColumnNames);
    }

    private Task<Table> ParseAsync(FileStream file, IReadOnlyCollection<string>? wanted, CancellationToken cancellation)
    {
        file.Position = 0;
        return Task.Factory.StartNew(
            () => Table.Read(file, wanted, limits.Import, cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>A temporary file that is gone when the process ends, however it ends.</summary>
    private static FileStream OpenTemporaryFile()
    {
        var path = Path.GetTempFileName();
        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            BufferBytes,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}

namespace DslOpt.Trials;

/// <summary>A trial as the journal has it.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Round">Which ask proposed it, from 1; or 0 if none did.</param>
/// <param name="State">Where it stands.</param>
/// <param name="Values">One for each of the model's slots. Measured ones are NaN until they are told.</param>
internal sealed record TrialRecord(int Number, int Round, TrialState State, double[] Values);

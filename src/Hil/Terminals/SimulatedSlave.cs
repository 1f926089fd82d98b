namespace Stressloop.Hil.Terminals;

/// <summary>A slave of a model: its chip, its objects and, if it has firmware, the checks of each state and the mailbox.</summary>
internal class SimulatedSlave : IApplication
{
    protected const int Init = 1, PreOp = 2, SafeOp = 4, Op = 8;

    private const int Error = 0x10;

    private (int Object, int Bits)[] outputs = [], inputs = [];
    private byte[]? lastReply;
    private int lastCounter;
    private bool hasOutputs;

    public SimulatedSlave(SlaveModel model)
    {
        (Model, Objects) = (model, new ObjectDictionary(model));
        Chip = new SlaveChip(model.Eeprom(), model.HasFirmware ? ChipKind.Small : ChipKind.SmallWithoutClock) { Application = this };
        LayOut();
    }

    public SlaveModel Model { get; }

    public SlaveChip Chip { get; }

    public ObjectDictionary Objects { get; private set; }

    public int State => Chip.Memory[0x130] & 0x0F;

    private bool HasError => (Chip.Memory[0x130] & Error) != 0;

    public virtual void PowerUp()
    {
        (Objects, lastReply, lastCounter, hasOutputs) = (new ObjectDictionary(Model), null, 0, false);
        LayOut();
    }

    public void StateRequested(byte request)
    {
        int wanted = request & 0x0F;
        if (!Model.HasFirmware)
        {
            Chip.Memory[0x130] = request;
        }
        else if (!HasError || (request & Error) != 0 || wanted == Init)
        {
            int code = wanted is not (Init or PreOp or SafeOp or Op) || wanted > 2 * State ? 0x11 : wanted > State ? Objection(wanted) : 0;
            Enter(code == 0 ? wanted : Math.Min(State, SafeOp), code);
        }
    }

    public bool Opens(int manager) => !Model.HasFirmware || (manager < 2 ? State >= PreOp : State >= SafeOp && !(manager == 2 && HasError));

    public void Completed(int manager)
    {
        if (Model.HasFirmware && manager < 2)
            Answer();
        else if (manager == Model.Buffer(isOutput: true).Number)
            TakeOutputs();
    }

    public void RepeatRequested()
    {
        if (lastReply is not null)
            Post(lastReply);
    }

    public void WatchdogRanOut()
    {
        hasOutputs = false;
        if (Model.HasFirmware && State == Op)
            Enter(SafeOp, 0x1B);
    }

    /// <summary>Puts the input objects where a frame finds them.</summary>
    public void Publish()
    {
        var buffer = Chip.Memory.AsSpan(Model.Buffer(isOutput: false).Start);
        int at = 0;
        foreach (var (name, bits) in inputs)
        {
            long value = name == 0 ? 0 : Objects[name];
            for (int bit = 0; bit < bits; bit++, at++)
                buffer[at / 8] = (byte)((buffer[at / 8] & ~(1 << (at % 8))) | (int)(((value >> bit) & 1) << (at % 8)));
        }
    }

    /// <returns>The AL status code that keeps it from this state; 0 for none.</returns>
    protected virtual int Objection(int state)
    {
        bool IsSet(int number, int start, int length, int mode) =>
            Chip.Manager(number) is var set && set.Length == length && (length == 0 || (set.Start, set.Control & 0x0F) == (start, mode));
        bool HasBuffer(bool isOutput) => IsSet(
            Model.Buffer(isOutput).Number, Model.Buffer(isOutput).Start, (Objects.Layout(isOutput).Sum(entry => entry.Bits) + 7) / 8, isOutput ? 4 : 0);
        return state switch
        {
            PreOp => IsSet(0, SlaveModel.MailIn, SlaveModel.MailboxBytes, 6) && IsSet(1, SlaveModel.MailOut, SlaveModel.MailboxBytes, 2) ? 0 : 0x16,
            SafeOp => !HasBuffer(isOutput: true) ? 0x1D : !HasBuffer(isOutput: false) ? 0x1E : Model.NeedsSync0 && !Chip.Pulses ? 0x30 : 0,
            _ => outputs.Length > 0 && !hasOutputs ? 0x19 : 0,
        };
    }

    /// <summary>The output objects have new values.</summary>
    protected virtual void Commanded()
    {
    }

    private void LayOut() => (outputs, inputs) = (Objects.Layout(isOutput: true), Objects.Layout(isOutput: false));

    private void Enter(int state, int code)
    {
        bool begins = State == PreOp && state == SafeOp;
        Chip.Memory[0x130] = (byte)(state | (code == 0 ? 0 : Error));
        Chip.SetWord(0x134, code);
        hasOutputs &= state >= SafeOp;
        if (begins)
        {
            LayOut();
            Publish();
        }
        else if (state == Op && hasOutputs)
        {
            TakeOutputs();
        }
        else if (state == Init)
        {
            (lastReply, lastCounter) = (null, 0);
            Chip.SetFull(0, false);
            Chip.SetFull(1, false);
        }
    }

    private void TakeOutputs()
    {
        hasOutputs = true;
        if (Model.HasFirmware && State != Op)
            return;
        var buffer = Chip.Memory.AsSpan(Model.Buffer(isOutput: true).Start);
        int at = 0;
        foreach (var (name, bits) in outputs)
        {
            long value = 0;
            for (int bit = 0; bit < bits; bit++, at++)
                value |= (long)((buffer[at / 8] >> (at % 8)) & 1) << bit;
            if (name != 0)
                Objects[name] = value;
        }

        Commanded();
    }

    /// <summary>A letter is taken only when there is room for its reply. One with the counter of the one before is a copy, and gets none.</summary>
    private void Answer()
    {
        if (!Chip.IsFull(0) || Chip.IsFull(1))
            return;
        var letter = Chip.Memory.AsSpan(SlaveModel.MailIn, SlaveModel.MailboxBytes);
        int counter = letter[5] >> 4;
        Chip.SetFull(0, false);
        if (counter != 0 && counter == lastCounter)
            return;
        bool isSdo = letter[0] >= 10 && (letter[5] & 0x0F) == 3 && letter[7] >> 4 == 2;
        byte[] body = isSdo ? Objects.Answer(letter[8..], State == PreOp) : [1, 0, 2, 0];
        lastCounter = counter;
        Post(lastReply = [(byte)body.Length, 0, 0, 0, 0, (byte)(isSdo ? 3 : 0), .. body]);
    }

    private void Post(byte[] reply)
    {
        reply.CopyTo(Chip.Memory, SlaveModel.MailOut);
        Chip.SetFull(1, true);
    }
}

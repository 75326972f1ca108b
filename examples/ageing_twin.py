"""One simulated person at three ages: what the scorer finds, beside the truth."""

import myoclock

print("age  motor units  true rise s  MCD s  MCI µV  muscle age")
for age_years in (30, 55, 80):
    twin = myoclock.simulate(age_years, "sit-to-stand", seed=7)
    scores = myoclock.analyze(twin.recording, "sit-to-stand").scores
    true_s = sum(rise.end_s - rise.start_s for rise in twin.truth.rises) / len(twin.truth.rises)
    estimate = f"{scores.mfa.years:.0f}" if scores.mfa else "withheld"
    print(
        f"{age_years:3}  {twin.truth.motor_units['rectus-femoris']:11}  {true_s:11.2f}  "
        f"{scores.mcd_s:5.2f}  {scores.mci_uv:6.0f}  {estimate:>10}"
    )

# A long recording streams in chunks, so it needs little memory.
hold = myoclock.stream(70, "sustained", seed=7, load=0.6, grid="bipolar")
spikes = sum(chunk.activity["biceps"].spike_times_s.size for chunk in hold)
print(f"At 70, a hold at 60 % MVC fails after {hold.truth.endurance_s:.0f} s and {spikes} spikes.")

from tests.support.api_records import CSV


async def test_a_refusal_calls_an_option_as_the_form_does(clinic):
    async def refusal(**options):
        params = {"protocol": "cyclic"} | options
        path = f"{clinic.path}/uploads"
        return (await clinic.clinician.call("POST", path, data=CSV, params=params)).json["fields"]

    assert (await refusal(rate_hz=200_000))["rate_hz"].startswith("The sampling rate is 200000,")
    assert "upload: The list of channels asks for 9," in (await refusal(channels=9))["channels"]

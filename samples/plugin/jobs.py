from toolkit import Deferred, task


def describe(total):
    return f"{total.get():.2f}"


def report_path(job_id):
    return f"reports/{job_id}.txt"


@task
def double(amount):
    return amount * 2


if __name__ == "__main__":
    total = Deferred(lambda: 19.5)
    total.get()
    print(describe(total), double(4), report_path(7))
